import type { Attempt, Step } from './attempt.js';

export function formatDuration(milliseconds: number): string {
  // A device's clock can be set back between two steps.
  const roundedMs = Math.max(0, Math.round(milliseconds));
  if (roundedMs < 1000) return `${roundedMs} ms`;
  if (roundedMs < 59_950) return `${(roundedMs / 1000).toFixed(1)} s`;
  const seconds = Math.round(roundedMs / 1000);
  const [minutes, rest] = [Math.floor(seconds / 60), seconds % 60];
  return rest === 0 ? `${minutes} min` : `${minutes} min ${rest} s`;
}

export const getDurationMs = ({ steps }: Attempt) => (steps.at(-1)?.at ?? 0) - (steps[0]?.at ?? 0);

export function getStatus({ outcome, isRunning }: Attempt): string {
  return outcome?.status ?? (isRunning ? 'running' : 'unfinished');
}

/** Returns the most specific code of the outcome, because a badge has room for only one. */
export const getCause = ({ outcome }: Attempt) => outcome?.detail ?? outcome?.reason;

const statusExplanations = new Map([
  ['submitted', 'The server recorded the answer.'],
  ['cancelled', 'Somebody backed out. Nothing was sent.'],
  ['failed', 'Nothing was recorded.'],
  ['unconfirmed', 'The answer was sent and no reply came. It may have been recorded.'],
  ['unfinished', 'No outcome was heard: the app went away, or the trace was saved first.'],
]);

export const explainStatus = (attempt: Attempt) => statusExplanations.get(getStatus(attempt));

/** Turns XState's internal event types into the names that a chart's author writes, such as `done`. */
export function formatEventType(type: string): string {
  if (type.startsWith('done.invoke.')) return 'done';
  if (type.startsWith('error.platform.')) return 'error';
  return type.replace(/^xstate\.after\((.*)\)#.*$/, 'after $1');
}

/** Describes a step's event and its payload for the timeline. */
export function describeEvent({ event: { type, confirm, camera, data } }: Step): string {
  if (type === 'xstate.init') return 'tap';
  const call = /^(?:done\.invoke|error\.platform)\.(.+)/.exec(type)?.[1];
  if (call && !data) return `${call} error`;
  if (call) return data?.ok ? `${call} passed` : `${call} said ${data?.reason ?? 'no'}`;
  if (confirm === undefined) return formatEventType(type);
  return confirm ? `consent given, ${camera ?? 'front'} camera` : 'consent declined';
}

export const formatCount = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
