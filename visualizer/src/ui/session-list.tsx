import { formatDuration, getCause, getDurationMs, getStatus } from '../attempts/format.js';
import { isAttempt, type Session } from '../attempts/session.js';
import { Icon } from './icon.js';
import { StatusBadge } from './status-badge.js';

interface Props {
  readonly name: string;
  readonly sessions: readonly Session[];
  readonly chosen?: Session | undefined;
  onChoose(session: Session): void;
}

const timeFormat = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

/** Lists sessions, newest first. */
export function SessionList({ name, sessions, chosen, onChoose }: Props) {
  return (
    <ul class="entries scroll" aria-label={name}>
      {sessions.toReversed().map((session) => {
        const start = new Date(session.steps[0]?.at ?? 0);
        const label = isAttempt(session) ? session.label : session.chart.id;
        return (
          <li key={session.id}>
            <button
              type="button"
              class="attempt"
              aria-current={session === chosen}
              onClick={() => onChoose(session)}
            >
              <span class="level">
                {isAttempt(session) ? `L${session.authlevel}` : <Icon name="chart" />}
              </span>{' '}
              <bdi class="clip" title={label}>
                {label}
              </bdi>{' '}
              <time class="stay" dateTime={start.toISOString()} title={start.toISOString()}>
                {timeFormat.format(start)}
              </time>{' '}
              <StatusBadge status={getStatus(session)} text={getCause(session)} />{' '}
              <span class="stay">{session.isRunning ? '' : formatDuration(getDurationMs(session))}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}
