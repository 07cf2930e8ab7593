import { useEffect, useMemo, useState } from 'preact/hooks';
import { formatCount } from '../attempts/format.js';
import { type AuthLevel, generateScenarios, type Scenario } from '../engine.js';
import { getStepCaption, setupCaptions } from '../simulate/choices.js';
import { useSimulation } from '../simulate/use-simulation.js';
import { Button } from './button.js';
import { StatusBadge } from './status-badge.js';
import { Workspace } from './workspace.js';

const stepMs = 900;

/** Every path starts with the tap, so the tap is named only when the path has nothing else. */
function describeScenario({ setup, steps }: Scenario): string {
  const captions = steps.slice(1).map((step) => getStepCaption(step)[1]);
  return (setup === 'ready' ? captions : [setupCaptions[setup], ...captions]).join(' › ') || 'Tap Approve';
}

function matchesFilter(scenario: Scenario, filter: string): boolean {
  const { status, reason = '' } = scenario.expected.ending;
  const text = `${describeScenario(scenario)} ${scenario.name} ${status} ${reason}`.toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

/** Plays the paths that the test kit generates. */
export function PathsMode({
  level,
  onLevelChange,
}: {
  level: AuthLevel;
  onLevelChange(level: AuthLevel): void;
}) {
  const scenarios = useMemo(() => generateScenarios([level]), [level]);
  const [filter, setFilter] = useState('');
  const [player, setPlayer] = useState<{ scenario: Scenario; playedSteps: number; isPlaying: boolean }>();
  const [step, setStep] = useState<number>();
  const {
    scenario,
    playedSteps = 0,
    isPlaying = false,
  } = player && scenarios.includes(player.scenario) ? player : {};
  const attempt = useSimulation(
    useMemo(
      () => scenario && { ...scenario, steps: scenario.steps.slice(0, playedSteps) },
      [scenario, playedSteps],
    ),
  );
  const hasEnded = playedSteps === scenario?.steps.length;

  function seek(next: Scenario | undefined, to: number, keepsPlaying: boolean): void {
    setPlayer(next && { scenario: next, playedSteps: to, isPlaying: keepsPlaying && to < next.steps.length });
    setStep(undefined);
  }
  useEffect(() => {
    const timer = isPlaying ? setTimeout(() => seek(scenario, playedSteps + 1, true), stepMs) : undefined;
    return () => clearTimeout(timer);
  }, [scenario, playedSteps, isPlaying]);

  const listed = scenarios.filter((candidate) => matchesFilter(candidate, filter));
  return (
    <Workspace
      isSimulated
      level={level}
      session={attempt}
      step={step}
      hint="Pick a path to watch it play. The tests generate these paths, which together take every transition."
      onLevelChange={onLevelChange}
      onStepChange={(number) => {
        seek(scenario, playedSteps, false);
        setStep(number);
      }}
    >
      <div class="heading">
        <h2>Test paths</h2>
        <span class="quiet">
          {filter ? `${listed.length} of ${scenarios.length}` : formatCount(scenarios.length, 'path')}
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
        {listed.map((candidate) => (
          <li key={candidate.name}>
            <button
              type="button"
              class="path"
              title={candidate.name}
              aria-current={candidate === scenario}
              onClick={() => seek(candidate, 1, true)}
            >
              <span>{describeScenario(candidate)}</span>{' '}
              <StatusBadge
                status={candidate.expected.ending.status}
                text={candidate.expected.ending.reason}
              />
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
          onPress={() => seek(scenario, hasEnded ? 1 : playedSteps, !isPlaying)}
        />
        <Button
          icon="next"
          name="Next step"
          isDisabled={!scenario || hasEnded}
          onPress={() => seek(scenario, playedSteps + 1, false)}
        />
        {scenario && <span class="stay">{`${playedSteps} of ${scenario.steps.length}`}</span>}
      </div>
    </Workspace>
  );
}
