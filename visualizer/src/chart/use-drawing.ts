import { useEffect, useState } from 'preact/hooks';
import type { Definition } from '../engine.js';
import { chartOf } from './chart.js';
import type { Drawing } from './drawing.js';

import { layOut } from './layout.js';

interface Result {
  readonly definition: Definition;
  /** Absent where the chart could not be laid out. */
  readonly drawing?: Drawing;
}

const mostKept = 20;
const results = new Map<string, Promise<Result>>();

/** Each attempt brings a copy of its chart, so charts are known by their content. */
function resultFor(definition: Definition): Promise<Result> {
  const key = JSON.stringify(definition);
  const result =
    results.get(key) ??
    layOut(chartOf(definition)).then(
      (drawing) => ({ definition, drawing }),
      () => ({ definition }),
    );
  if (results.size >= mostKept) results.clear();
  results.set(key, result);
  return result;
}

/** The layout of a chart. Until it is ready, that of the chart before, so that nothing flickers. */
export function useDrawing(definition: Definition): Result | undefined {
  const [result, setResult] = useState<Result>();
  useEffect(() => {
    let isWanted = true;
    void resultFor(definition).then((next) => isWanted && setResult(next));
    return () => {
      isWanted = false;
    };
  }, [definition]);
  return result;
}
