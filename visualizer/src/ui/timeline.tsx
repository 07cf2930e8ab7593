import { useLayoutEffect, useRef } from 'preact/hooks';
import {
  describeEvent,
  explainStatus,
  formatCount,
  formatDuration,
  getDurationMs,
  getStatus,
} from '../attempts/format.js';
import { isAttempt, type Session, type Step } from '../attempts/session.js';
import { formatPath, listActivePaths } from '../attempts/state-path.js';
import { buildChart, flattenStates } from '../chart/chart.js';
import { StatusBadge } from './status-badge.js';
import { useKeys } from './use-keys.js';

interface Props {
  readonly session: Session;
  /** The number of the step that the chart shows. Without one it shows the latest. */
  readonly chosen: number | undefined;
  /** In a simulation only the timeouts take time. */
  readonly isSimulated: boolean;
  onChoose(step: number | undefined): void;
}

/** Lists the steps of one session, and its outcome. */
export function Timeline({ session, chosen, isSimulated, onChoose }: Props) {
  const { steps, outcome } = session;
  const shown = steps.find(({ number }) => number === chosen) ?? steps.at(-1);
  const states = flattenStates(buildChart(session.chart));
  const list = useRef<HTMLOListElement>(null);

  const choose = (step: Step | undefined) =>
    step && onChoose(step === steps.at(-1) ? undefined : step.number);
  const createMoveHandler = (offset: number) => () => shown && choose(steps[steps.indexOf(shown) + offset]);
  useKeys({ ArrowLeft: createMoveHandler(-1), ArrowRight: createMoveHandler(1) });

  // This scrolls only the list. `scrollIntoView` would also scroll a page that embeds this one.
  useLayoutEffect(() => {
    const item = list.current?.querySelector<HTMLElement>('[aria-current]')?.parentElement;
    if (!list.current || !item) return;
    const minScrollTop = item.offsetTop + item.offsetHeight - list.current.clientHeight;
    list.current.scrollTop = Math.min(item.offsetTop, Math.max(minScrollTop, list.current.scrollTop));
  }, [shown]);

  return (
    <>
      {isAttempt(session) && (
        <dl class="facts">
          <dt>Button</dt>
          <dd>
            <bdi>{session.label}</bdi> <bdi class="quiet">{session.action}</bdi>
          </dd>
          <dt>Notification</dt>
          <dd>
            <bdi>{isSimulated ? 'Simulated' : session.notificationId}</bdi>
          </dd>
        </dl>
      )}
      <ol class="steps scroll" ref={list} aria-label="Steps">
        {steps.map((step, index) => {
          const changed = listChangedPaths(step, steps[index - 1]);
          const state = states.find(({ path }) => path === changed[0]);
          const next = steps[index + 1];
          const timeInState =
            next && (next.at > step.at || !isSimulated) ? formatDuration(next.at - step.at) : '';
          const note = describeCounters(step) ?? (step === shown ? state?.description : undefined);
          return (
            <li key={step.number} class={state?.role?.kind}>
              <button
                type="button"
                class="step"
                aria-current={step === shown ? 'step' : undefined}
                onClick={() => choose(step)}
              >
                <span class="event">{describeEvent(step, session)}</span>{' '}
                <span class="name" title={changed.join('\n')}>
                  {changed.map(formatPath).join('\n')}
                </span>{' '}
                <span class="stay" title="Time in this state">
                  {timeInState}
                </span>{' '}
                {note && <span class="note">{note}</span>}
              </button>
            </li>
          );
        })}
      </ol>
      <div class="outcome" role="status">
        <StatusBadge status={getStatus(session)} /> <strong>{outcome?.reason}</strong>{' '}
        {!session.isRunning && !isSimulated && (
          <span class="stay">{formatDuration(getDurationMs(session))}</span>
        )}
        {outcome?.detail && (
          <p>
            Detail: <strong>{outcome.detail}</strong>
          </p>
        )}
        <p>
          {explainStatus(session) ??
            `Now in ${listActivePaths(steps.at(-1)).map(formatPath).join(', ') || 'its only state'}.`}
          {outcome?.retryAfterMs !== undefined && ` Locked for ${formatDuration(outcome.retryAfterMs)}.`}
        </p>
      </div>
    </>
  );
}

/** In a parallel state, only the regions that have moved are named. */
function listChangedPaths(step: Step, previous: Step | undefined): string[] {
  const changed = listActivePaths(step).filter((path) => !listActivePaths(previous).includes(path));
  return changed.length > 0 ? changed : listActivePaths(step);
}

function describeCounters({ state, attemptsLeft, sends = 0 }: Step): string | undefined {
  if (state === 'passwordPrompt' && attemptsLeft !== undefined)
    return `${formatCount(attemptsLeft, 'attempt')} left`;
  return state === 'submitting.sending' && sends > 1 ? `Send number ${sends}` : undefined;
}
