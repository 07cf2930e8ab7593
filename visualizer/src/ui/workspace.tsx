import type { ComponentChildren } from 'preact';
import type { Attempt, Step } from '../attempts/attempt.js';
import { highlightOf } from '../chart/highlight.js';
import { definitionAt, levelNames, levels } from '../chart/levels.js';
import type { AuthLevel } from '../engine.js';
import { Canvas } from './canvas.js';
import { Legend } from './legend.js';
import { Segments } from './segments.js';
import { Timeline } from './timeline.js';
import { useKeys } from './use-keys.js';

interface Props {
  /** The mode's own panel. */
  readonly children: ComponentChildren;
  readonly level: AuthLevel;
  readonly attempt: Attempt | undefined;
  readonly step: number | undefined;
  readonly nextStep?: Step | undefined;
  readonly isSimulated?: boolean;
  /** What the timeline says while there is no attempt. */
  readonly hint: string;
  onLevel(level: AuthLevel): void;
  onStep(step: number | undefined): void;
}

/** What all three modes show: their panel, the chart, and the timeline of one attempt. */
export function Workspace({
  children,
  level,
  attempt,
  step,
  nextStep,
  isSimulated = false,
  hint,
  onLevel,
  onStep,
}: Props) {
  const definition = attempt?.chart ?? definitionAt(level);
  useKeys(Object.fromEntries(levels.map((each) => [each, () => onLevel(each)])));
  return (
    <main class="workspace">
      <Segments
        name="Level"
        value={level}
        options={levels}
        onChange={onLevel}
        caption={(each) => (
          <>
            <span class="digit">{each}</span> {levelNames[each]}
          </>
        )}
      />
      <div class="panel controls">{children}</div>
      <Canvas definition={definition} highlight={highlightOf(attempt, step, nextStep)} />
      <section class="panel timeline" aria-label="Timeline">
        <h2>Level {level}</h2>
        <p class="lede">{definition.description}</p>
        {attempt ? (
          <Timeline attempt={attempt} chosen={step} isSimulated={isSimulated} onChoose={onStep} />
        ) : (
          <p class="placeholder">{hint}</p>
        )}
        <Legend />
      </section>
    </main>
  );
}
