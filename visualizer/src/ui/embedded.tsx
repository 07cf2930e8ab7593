import { getCause, getStatus } from '../attempts/format.js';
import { useLiveAttempts } from '../attempts/use-live-attempts.js';
import { buildHighlight } from '../chart/highlight.js';
import { getBundledDefinition, levelNames } from '../chart/levels.js';
import type { AuthLevel } from '../engine.js';
import { Canvas } from './canvas.js';
import { Legend } from './legend.js';
import { StatusBadge } from './status-badge.js';

/** The compact view for an iframe: the latest attempt's chart under one status line. */
export function Embedded({ initialLevel, hasRelay }: { initialLevel: AuthLevel; hasRelay: boolean }) {
  const attempt = useLiveAttempts(hasRelay).attempts.at(-1);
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
      <Canvas
        isEmbedded
        definition={attempt?.chart ?? getBundledDefinition(level)}
        highlight={buildHighlight(attempt)}
      />
      <Legend isShort />
    </main>
  );
}
