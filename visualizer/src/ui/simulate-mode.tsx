import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { AuthLevel, ScenarioSetup, ScenarioStep } from '../engine.js';
import { getStepCaption, isOnSuccessPath, listNextSteps, setupCaptions } from '../simulate/choices.js';
import type { Simulation } from '../simulate/simulate.js';
import { useSimulation } from '../simulate/use-simulation.js';
import { Button } from './button.js';
import { useKeys } from './use-keys.js';
import { saveTrace } from './use-trace.js';
import { Workspace } from './workspace.js';

/** Offers the events that are possible now, and sends the chosen one through a real engine. */
export function SimulateMode({
  level,
  onLevelChange,
}: {
  level: AuthLevel;
  onLevelChange(level: AuthLevel): void;
}) {
  const initial = useMemo((): Simulation => ({ authlevel: level, setup: 'ready', steps: [] }), [level]);
  const [stored, setStored] = useState(initial);
  const simulation = stored.authlevel === level ? stored : initial;
  const [step, setStep] = useState<number>();
  const [hovered, setHovered] = useState<Simulation>();
  const attempt = useSimulation(simulation);
  const preview = useSimulation(hovered);
  const list = useRef<HTMLDivElement>(null);
  const hadFocusInList = useRef(false);

  const withStep = (choice: ScenarioStep): Simulation => ({
    ...simulation,
    steps: [...simulation.steps, choice],
  });
  function update(next: Simulation): void {
    hadFocusInList.current = list.current?.contains(document.activeElement) ?? false;
    setStored(next);
    setStep(undefined);
    setHovered(undefined);
  }
  const undo = () => update({ ...simulation, steps: simulation.steps.slice(0, -1) });
  const restart = () => update({ ...simulation, steps: [] });
  useKeys({ u: undo, r: restart });
  useLayoutEffect(() => update(initial), [initial]);
  // The button that was pressed is gone, so the focus goes to the first of the new ones.
  useLayoutEffect(() => {
    if (hadFocusInList.current) list.current?.querySelector('button')?.focus();
  }, [simulation]);

  const choices = listNextSteps(simulation).toSorted(
    (a, b) => Number(isOnSuccessPath(b)) - Number(isOnSuccessPath(a)),
  );
  const headings = [...new Set(choices.map((choice) => getStepCaption(choice)[0]))];
  const isPreviewAhead = preview && attempt && preview.steps.length > attempt.steps.length;

  return (
    <Workspace
      isSimulated
      level={level}
      session={attempt}
      step={step}
      nextStep={isPreviewAhead ? preview.steps.at(-1) : undefined}
      hint="Tap Approve to start. A real engine runs the chart, and you play the person, the adapters and time."
      onLevelChange={onLevelChange}
      onStepChange={setStep}
    >
      <div class="heading">
        <h2>What happens next?</h2>
      </div>
      <label class="field">
        At the tap
        <select
          value={simulation.setup}
          onChange={({ currentTarget }) =>
            update({ ...initial, setup: currentTarget.value as ScenarioSetup })
          }
        >
          {Object.entries(setupCaptions)
            .filter(([setup]) => level !== 0 || setup !== 'no-adapter')
            .map(([setup, name]) => (
              <option key={setup} value={setup}>
                {name}
              </option>
            ))}
        </select>
      </label>
      <div class="choices scroll" ref={list}>
        {headings.map((heading) => (
          <fieldset key={heading}>
            <legend>{heading}</legend>
            {choices
              .filter((choice) => getStepCaption(choice)[0] === heading)
              .map((choice) => (
                <button
                  key={getStepCaption(choice)[1]}
                  type="button"
                  class={isOnSuccessPath(choice) ? 'button primary' : 'button'}
                  onClick={() => update(withStep(choice))}
                  onPointerEnter={() => setHovered(withStep(choice))}
                  onPointerLeave={() => setHovered(undefined)}
                  onFocus={({ currentTarget }) =>
                    currentTarget.matches(':focus-visible') && setHovered(withStep(choice))
                  }
                  onBlur={() => setHovered(undefined)}
                >
                  {getStepCaption(choice)[1]}
                </button>
              ))}
          </fieldset>
        ))}
        {choices.length === 0 && (
          <fieldset>
            <legend>The attempt has ended</legend>
            <button type="button" class="button primary" onClick={restart}>
              Start again
            </button>
          </fieldset>
        )}
      </div>
      <div class="toolbar">
        <Button
          icon="save"
          name="Save trace"
          isDisabled={!attempt}
          onPress={() => attempt && saveTrace([attempt])}
        />
        <Button icon="undo" name="Undo" isDisabled={!attempt} onPress={undo} />
        <Button isIconOnly icon="restart" name="Restart" isDisabled={!attempt} onPress={restart} />
      </div>
    </Workspace>
  );
}
