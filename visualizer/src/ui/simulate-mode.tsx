import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { AuthLevel, ScenarioSetup, ScenarioStep } from '../engine.js';
import { captionOf, choicesAfter, leadsOn, setupNames } from '../simulate/choices.js';
import type { Play } from '../simulate/simulate.js';
import { useSimulation } from '../simulate/use-simulation.js';
import { Button } from './button.js';
import { useKeys } from './use-keys.js';
import { saveTrace } from './use-trace.js';
import { Workspace } from './workspace.js';

/** Offers the events that are possible now, and sends the chosen one through a real engine. */
export function SimulateMode({ level, onLevel }: { level: AuthLevel; onLevel(level: AuthLevel): void }) {
  const fresh = useMemo((): Play => ({ authlevel: level, setup: 'ready', steps: [] }), [level]);
  const [played, setPlayed] = useState(fresh);
  const play = played.authlevel === level ? played : fresh;
  const [step, setStep] = useState<number>();
  const [pointedAt, setPointedAt] = useState<Play>();
  const attempt = useSimulation(play);
  const preview = useSimulation(pointedAt);
  const list = useRef<HTMLDivElement>(null);
  const isChoosing = useRef(false);

  const after = (choice: ScenarioStep): Play => ({ ...play, steps: [...play.steps, choice] });
  function go(next: Play): void {
    isChoosing.current = list.current?.contains(document.activeElement) ?? false;
    setPlayed(next);
    setStep(undefined);
    setPointedAt(undefined);
  }
  const undo = () => go({ ...play, steps: play.steps.slice(0, -1) });
  const restart = () => go({ ...play, steps: [] });
  useKeys({ u: undo, r: restart });
  useLayoutEffect(() => go(fresh), [fresh]);
  // The button that was pressed is gone, so the focus goes to the first of the new ones.
  useLayoutEffect(() => {
    if (isChoosing.current) list.current?.querySelector('button')?.focus();
  }, [play]);

  const choices = choicesAfter(play).toSorted((a, b) => Number(leadsOn(b)) - Number(leadsOn(a)));
  const groups = [...new Set(choices.map((choice) => captionOf(choice)[0]))];
  const isAhead = preview && attempt && preview.steps.length > attempt.steps.length;

  return (
    <Workspace
      isSimulated
      level={level}
      attempt={attempt}
      step={step}
      nextStep={isAhead ? preview.steps.at(-1) : undefined}
      hint="Tap Approve to start. A real engine runs the chart, and you play the person, the adapters and time."
      onLevel={onLevel}
      onStep={setStep}
    >
      <div class="heading">
        <h2>What happens next?</h2>
      </div>
      <label class="field">
        At the tap
        <select
          value={play.setup}
          onChange={({ currentTarget }) => go({ ...fresh, setup: currentTarget.value as ScenarioSetup })}
        >
          {Object.entries(setupNames)
            .filter(([setup]) => level !== 0 || setup !== 'no-adapter')
            .map(([setup, name]) => (
              <option key={setup} value={setup}>
                {name}
              </option>
            ))}
        </select>
      </label>
      <div class="choices scroll" ref={list}>
        {groups.map((who) => (
          <fieldset key={who}>
            <legend>{who}</legend>
            {choices
              .filter((choice) => captionOf(choice)[0] === who)
              .map((choice) => (
                <button
                  key={captionOf(choice)[1]}
                  type="button"
                  class={leadsOn(choice) ? 'button primary' : 'button'}
                  onClick={() => go(after(choice))}
                  onPointerEnter={() => setPointedAt(after(choice))}
                  onPointerLeave={() => setPointedAt(undefined)}
                  onFocus={({ currentTarget }) =>
                    currentTarget.matches(':focus-visible') && setPointedAt(after(choice))
                  }
                  onBlur={() => setPointedAt(undefined)}
                >
                  {captionOf(choice)[1]}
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
        <Button isBare icon="restart" name="Restart" isDisabled={!attempt} onPress={restart} />
      </div>
    </Workspace>
  );
}
