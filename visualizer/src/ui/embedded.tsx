import { useFeed } from '../attempts/feed.js';
import { causeOf, statusOf } from '../attempts/words.js';
import { highlightOf } from '../chart/highlight.js';
import { definitionAt, levelNames } from '../chart/levels.js';
import type { AuthLevel } from '../engine.js';
import { Canvas } from './canvas.js';
import { Legend } from './legend.js';
import { StatusBadge } from './status-badge.js';

/** The page as a pane of another: the latest attempt's chart, and one line about it. */
export function Embedded({ firstLevel, hasRelay }: { firstLevel: AuthLevel; hasRelay: boolean }) {
  const attempt = useFeed(hasRelay).attempts.at(-1);
  const level = attempt?.authlevel ?? firstLevel;
  const cause = attempt && causeOf(attempt);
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
              status={statusOf(attempt)}
              text={
                attempt.isRunning ? attempt.steps.at(-1)?.state : cause && `${statusOf(attempt)}: ${cause}`
              }
            />
          </>
        ) : (
          <span class="clip quiet">Waiting for a tap on a notification</span>
        )}
      </div>
      <Canvas
        isEmbedded
        definition={attempt?.chart ?? definitionAt(level)}
        highlight={highlightOf(attempt)}
      />
      <Legend isShort />
    </main>
  );
}
