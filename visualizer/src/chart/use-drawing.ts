import { useEffect, useState } from 'preact/hooks';
import type { Definition } from '../engine.js';
import { buildChart } from './chart.js';
import { foldChecks } from './checks.js';
import type { Drawing } from './drawing.js';
import { layOutChart } from './layout.js';

interface LayoutResult {
  readonly definition: Definition;
  /** The drawing is absent if the chart could not be laid out. */
  readonly drawing?: Drawing;
}

const maxCacheSize = 20;
const cache = new Map<string, Promise<LayoutResult>>();

/** Each session carries its own copy of its chart, so the cache key is the chart's content. */
function layOutCached(definition: Definition, showsChecks: boolean): Promise<LayoutResult> {
  const key = JSON.stringify([definition, showsChecks]);
  const chart = buildChart(definition);
  const result =
    cache.get(key) ??
    layOutChart(showsChecks ? chart : foldChecks(chart)).then(
      (drawing) => ({ definition, drawing }),
      () => ({ definition }),
    );
  if (cache.size >= maxCacheSize) cache.clear();
  cache.set(key, result);
  return result;
}

/** Lays out a chart. Until that finishes, it returns the previous chart's layout, so that nothing flickers. */
export function useDrawing(definition: Definition, showsChecks: boolean): LayoutResult | undefined {
  const [result, setResult] = useState<LayoutResult>();
  useEffect(() => {
    let isCurrent = true;
    void layOutCached(definition, showsChecks).then((next) => isCurrent && setResult(next));
    return () => {
      isCurrent = false;
    };
  }, [definition, showsChecks]);
  return result;
}
