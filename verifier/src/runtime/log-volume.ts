import type { Log, LogEntry } from './log.js';

/** The events that a caller or an outage can repeat without end. Every other one records a change. */
const repeatable = new Set([
  'unauthenticated',
  'rate-limited',
  'refused',
  'not-mounted',
  'hook-failed',
  'request-failed',
  'housekeeping-failed',
  'outbox-failed',
  'changes-unread',
  'database-disconnected',
  'database-unavailable',
]);

const windowMs = 60_000;
const maxForOneSubject = 20;
const maxForOneEvent = 1000;

interface Count {
  readonly level: LogEntry['level'];
  /** Counted by caller and reason, so that a flood hides neither another caller nor a wrong password. */
  readonly subjects: Map<string, number>;
  written: number;
  leftOut: number;
}

/** Bounds the repeatable events of each minute, and says at its end how many it left out. */
export function limitVolume(log: Log): Log {
  const counts = new Map<string, Count>();
  let windowStart = 0;
  let timer: NodeJS.Timeout | undefined;

  function startWindow(): void {
    for (const [event, { level, leftOut }] of counts) {
      if (leftOut > 0) log({ level, event: 'left-out', of: event, count: leftOut });
    }
    counts.clear();
    clearTimeout(timer);
    timer = undefined;
    windowStart = Date.now();
  }

  return (entry) => {
    const { event, level, userId, enterpriseId, hook, reason } = entry;
    if (!repeatable.has(event)) return log(entry);
    if (Math.abs(Date.now() - windowStart) >= windowMs) startWindow();
    const count = counts.get(event) ?? { level, subjects: new Map<string, number>(), written: 0, leftOut: 0 };
    counts.set(event, count);
    const subject = JSON.stringify([userId, enterpriseId, hook, reason]);
    const written = count.subjects.get(subject) ?? 0;
    if (written < maxForOneSubject && count.written < maxForOneEvent) {
      count.subjects.set(subject, written + 1);
      count.written++;
      return log(entry);
    }
    count.leftOut++;
    timer ??= setTimeout(startWindow, windowStart + windowMs - Date.now()).unref();
  };
}
