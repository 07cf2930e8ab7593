import type { ComponentChildren } from 'preact';
import type { Attempt, Step } from '../attempts/attempt.js';
import { buildHighlight } from '../chart/highlight.js';
import { getBundledDefinition, levelNames, levels } from '../chart/levels.js';
import type { AuthLevel } from '../engine.js';
import { Canvas } from './canvas.js';
import { Legend } from './legend.js';
import { SegmentedControl } from './segmented-control.js';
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
  onLevelChange(level: AuthLevel): void;
  onStepChange(step: number | undefined): void;
}

/** The layout that all three modes share: the mode's panel, the chart, and the timeline of one attempt. */
export function Workspace({
  children,
  level,
  attempt,
  step,
  nextStep,
  isSimulated = false,
  hint,
  onLevelChange,
  onStepChange,
}: Props) {
  const definition = attempt?.chart ?? getBundledDefinition(level);
  useKeys(Object.fromEntries(levels.map((option) => [option, () => onLevelChange(option)])));
  return (
    <main class="workspace">
      <SegmentedControl
        name="Level"
        value={level}
        options={levels}
        onChange={onLevelChange}
        caption={(option) => (
          <>
            <span class="digit">{option}</span> {levelNames[option]}
          </>
        )}
      />
      <div class="panel controls">{children}</div>
      <Canvas definition={definition} highlight={buildHighlight(attempt, step, nextStep)} />
      <section class="panel timeline" aria-label="Timeline">
        <h2>Level {level}</h2>
        <p class="lede">{definition.description}</p>
        {attempt ? (
          <Timeline attempt={attempt} chosen={step} isSimulated={isSimulated} onChoose={onStepChange} />
        ) : (
          <p class="placeholder">{hint}</p>
        )}
        <Legend />
      </section>
    </main>
  );
}
