import { escapeControls } from '../engine.js';
import { limitVolume } from './log-volume.js';

/**
 * One line for the operator. It never holds a password, proof, selfie, header or message text. `refused`,
 * `unauthenticated` and `rate-limited` give the `route`, and the caller and `notificationId` where they are known.
 * `left-out` gives the dropped event as `of`, and their number as `count`.
 */
export interface LogEntry {
  readonly level: 'info' | 'warn' | 'error';
  /** A stable name, such as `answered` or `callback-failed`. */
  readonly event: string;
  readonly [field: string]: string | number | undefined;
}

export type Log = (entry: LogEntry) => void;

const toStandardError: Log = (entry) => {
  if (entry.level === 'info') return;
  // JSON leaves C1 controls, line separators and direction marks as they are. Escaped, they are still the same JSON.
  console.error(escapeControls(JSON.stringify({ time: new Date().toISOString(), ...entry })));
};

/** A logger that fails must not fail a request whose answer is already recorded. */
export function createLog(sink: Log = toStandardError): Log {
  return limitVolume((entry) => {
    new Promise((resolve) => resolve(sink(entry))).catch(() => {});
  });
}

/** Describes an error from code that saw no secret. */
export const describeError = (error: unknown): string =>
  error instanceof Error ? (error.stack ?? error.message) : `A thrown ${typeof error}`;

/** Describes an error whose message may quote a secret. It gives only the name, the code and the stack frames. */
export function describeErrorRedacted(error: unknown): string {
  if (!(error instanceof Error)) return describeError(error);
  const lines = (error.stack ?? '').split('\n').slice(String(error.message).split('\n').length);
  const { code } = error as { code?: unknown };
  const kind =
    typeof code === 'string' && /^[a-z_-]{1,40}$/i.test(code) ? `${error.name} ${code}` : error.name;
  return [`${kind} (message withheld)`, ...lines.filter((line) => /^ {4}at /.test(line))].join('\n');
}
