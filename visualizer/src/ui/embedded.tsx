import { findLatest } from '../attempts/family.js';
import { getCause, getStatus } from '../attempts/format.js';
import { isAttempt } from '../attempts/session.js';
import { useLiveSessions } from '../attempts/use-live-sessions.js';
import { buildHighlight } from '../chart/highlight.js';
import { getBundledDefinition, levelNames } from '../chart/levels.js';
import type { AuthLevel } from '../engine.js';
import { Breadcrumbs } from './breadcrumbs.js';
import { Canvas } from './canvas.js';
import { Legend } from './legend.js';
import { StatusBadge } from './status-badge.js';
import { useOpenedSession } from './use-opened-session.js';

/** The compact view for an iframe: the latest attempt's chart under one status line. */
export function Embedded({ initialLevel, hasRelay }: { initialLevel: AuthLevel; hasRelay: boolean }) {
  const { sessions } = useLiveSessions(hasRelay);
  const attempt = sessions.findLast(isAttempt);
  const { shown, lineage, links, open } = useOpenedSession(sessions, attempt ?? findLatest(sessions));
  const level = attempt?.authlevel ?? initialLevel;
  const cause = attempt && getCause(attempt);
  return (
    <main class="embedded">
      <div class="status-line" role="status">
        <h1>
          Level {level} <span class="quiet">{levelNames[level]}</span>
        </h1>{' '}
        {attempt ? (
          <>
            <bdi class="clip">{attempt.label}</bdi>{' '}
            <StatusBadge
              status={getStatus(attempt)}
              text={
                attempt.isRunning ? attempt.steps.at(-1)?.state : cause && `${getStatus(attempt)}: ${cause}`
              }
            />
          </>
        ) : (
          <span class="clip quiet">Waiting for a tap on a notification</span>
        )}
      </div>
      <div class="stage">
        <Breadcrumbs lineage={lineage} onOpen={open} />
        <Canvas
          isEmbedded
          definition={shown?.chart ?? getBundledDefinition(level)}
          highlight={buildHighlight(shown)}
          links={links}
        />
      </div>
      <Legend isShort hasChildren={links.length > 0} />
    </main>
  );
}
