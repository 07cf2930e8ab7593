import type { Attempt, Step } from './attempt.js';

export function durationText(milliseconds: number): string {
  // A device's clock can be set back between two steps.
  const whole = Math.max(0, Math.round(milliseconds));
  if (whole < 1000) return `${whole} ms`;
  if (whole < 59_950) return `${(whole / 1000).toFixed(1)} s`;
  const seconds = Math.round(whole / 1000);
  const [minutes, rest] = [Math.floor(seconds / 60), seconds % 60];
  return rest === 0 ? `${minutes} min` : `${minutes} min ${rest} s`;
}

export const lengthOf = ({ steps }: Attempt) => (steps.at(-1)?.at ?? 0) - (steps[0]?.at ?? 0);

export function statusOf({ outcome, isRunning }: Attempt): string {
  return outcome?.status ?? (isRunning ? 'running' : 'unfinished');
}

/** For a badge, which has room for one code: the more exact. */
export const causeOf = ({ outcome }: Attempt) => outcome?.detail ?? outcome?.reason;

const meanings = new Map([
  ['submitted', 'The server recorded the answer.'],
  ['cancelled', 'Somebody backed out. Nothing was sent.'],
  ['failed', 'Nothing was recorded.'],
  ['unconfirmed', 'The answer was sent and no reply came. It may have been recorded.'],
  ['unfinished', 'No outcome was heard: the app went away, or the trace was saved first.'],
]);

export const meaningOf = (attempt: Attempt) => meanings.get(statusOf(attempt));

/** An event's name as a chart's author writes it. */
export function eventName(type: string): string {
  if (type.startsWith('done.invoke.')) return 'done';
  if (type.startsWith('error.platform.')) return 'error';
  return type.replace(/^xstate\.after\((.*)\)#.*$/, 'after $1');
}

/** What happened, with what the event carried. */
export function eventText({ event: { type, confirm, camera, data } }: Step): string {
  if (type === 'xstate.init') return 'tap';
  const call = /^(?:done\.invoke|error\.platform)\.(.+)/.exec(type)?.[1];
  if (call && !data) return `${call} error`;
  if (call) return data?.ok ? `${call} passed` : `${call} said ${data?.reason ?? 'no'}`;
  if (confirm === undefined) return eventName(type);
  return confirm ? `consent given, ${camera ?? 'front'} camera` : 'consent declined';
}

export const plural = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
