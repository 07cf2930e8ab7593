import { useEffect, useMemo, useState } from 'preact/hooks';
import { plural } from '../attempts/words.js';
import { type AuthLevel, generateScenarios, type Scenario } from '../engine.js';
import { captionOf, setupNames } from '../simulate/choices.js';
import { useSimulation } from '../simulate/use-simulation.js';
import { Button } from './button.js';
import { StatusBadge } from './status-badge.js';
import { Workspace } from './workspace.js';

const stepMs = 900;

/** Every path starts with the tap, so it is named only where it is all that there is to say. */
function storyOf({ setup, steps }: Scenario): string {
  const told = steps.slice(1).map((step) => captionOf(step)[1]);
  return (setup === 'ready' ? told : [setupNames[setup], ...told]).join(' › ') || 'Tap Approve';
}

function matches(scenario: Scenario, filter: string): boolean {
  const { status, reason = '' } = scenario.expected.ending;
  const text = `${storyOf(scenario)} ${scenario.name} ${status} ${reason}`.toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

/** Plays the paths that the test kit generates. */
export function PathsMode({ level, onLevel }: { level: AuthLevel; onLevel(level: AuthLevel): void }) {
  const scenarios = useMemo(() => generateScenarios([level]), [level]);
  const [filter, setFilter] = useState('');
  const [player, setPlayer] = useState<{ scenario: Scenario; played: number; isPlaying: boolean }>();
  const [step, setStep] = useState<number>();
  const {
    scenario,
    played = 0,
    isPlaying = false,
  } = player && scenarios.includes(player.scenario) ? player : {};
  const attempt = useSimulation(
    useMemo(() => scenario && { ...scenario, steps: scenario.steps.slice(0, played) }, [scenario, played]),
  );
  const hasEnded = played === scenario?.steps.length;

  function seek(next: Scenario | undefined, to: number, goesOn: boolean): void {
    setPlayer(next && { scenario: next, played: to, isPlaying: goesOn && to < next.steps.length });
    setStep(undefined);
  }
  useEffect(() => {
    const timer = isPlaying ? setTimeout(() => seek(scenario, played + 1, true), stepMs) : undefined;
    return () => clearTimeout(timer);
  }, [scenario, played, isPlaying]);

  const listed = scenarios.filter((each) => matches(each, filter));
  return (
    <Workspace
      isSimulated
      level={level}
      attempt={attempt}
      step={step}
      hint="Pick a path to watch it play. The tests generate these paths, which together take every transition."
      onLevel={onLevel}
      onStep={(number) => {
        seek(scenario, played, false);
        setStep(number);
      }}
    >
      <div class="heading">
        <h2>Test paths</h2>
        <span class="quiet">
          {filter ? `${listed.length} of ${scenarios.length}` : plural(scenarios.length, 'path')}
        </span>
      </div>
      <label class="field">
        Filter
        <input
          type="search"
          placeholder="timeout, cancel, unconfirmed…"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      </label>
      <ul class="entries scroll" aria-label="Paths">
        {listed.map((each) => (
          <li key={each.name}>
            <button
              type="button"
              class="path"
              title={each.name}
              aria-current={each === scenario}
              onClick={() => seek(each, 1, true)}
            >
              <span>{storyOf(each)}</span>{' '}
              <StatusBadge status={each.expected.ending.status} text={each.expected.ending.reason} />
            </button>
          </li>
        ))}
        {listed.length === 0 && <li class="placeholder">No path of this level has all of these words.</li>}
      </ul>
      <div class="toolbar">
        <Button
          icon={isPlaying ? 'pause' : 'play'}
          name={isPlaying ? 'Pause' : hasEnded ? 'Replay' : 'Play'}
          isDisabled={!scenario}
          onPress={() => seek(scenario, hasEnded ? 1 : played, !isPlaying)}
        />
        <Button
          icon="next"
          name="Next step"
          isDisabled={!scenario || hasEnded}
          onPress={() => seek(scenario, played + 1, false)}
        />
        {scenario && <span class="stay">{`${played} of ${scenario.steps.length}`}</span>}
      </div>
    </Workspace>
  );
}
