import type { Attempt } from '../attempts/attempt.js';
import { formatDuration, getCause, getDurationMs, getStatus } from '../attempts/format.js';
import { StatusBadge } from './status-badge.js';

interface Props {
  readonly attempts: readonly Attempt[];
  readonly chosen: Attempt | undefined;
  onChoose(attempt: Attempt): void;
}

const timeFormat = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

/** Lists the attempts, newest first. */
export function AttemptList({ attempts, chosen, onChoose }: Props) {
  return (
    <ul class="entries scroll" aria-label="Attempts">
      {attempts.toReversed().map((attempt) => {
        const start = new Date(attempt.steps[0]?.at ?? 0);
        return (
          <li key={attempt.id}>
            <button
              type="button"
              class="attempt"
              aria-current={attempt === chosen}
              onClick={() => onChoose(attempt)}
            >
              <span class="level">L{attempt.authlevel}</span>{' '}
              <bdi class="clip" title={attempt.label}>
                {attempt.label}
              </bdi>{' '}
              <time class="stay" dateTime={start.toISOString()} title={start.toISOString()}>
                {timeFormat.format(start)}
              </time>{' '}
              <StatusBadge status={getStatus(attempt)} text={getCause(attempt)} />{' '}
              <span class="stay">{attempt.isRunning ? '' : formatDuration(getDurationMs(attempt))}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}
