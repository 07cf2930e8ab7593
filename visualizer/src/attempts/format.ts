import { isAttempt, type Session, type Step } from './session.js';

export function formatDuration(milliseconds: number): string {
  // A device's clock can be set back between two steps.
  const roundedMs = Math.max(0, Math.round(milliseconds));
  if (roundedMs < 1000) return `${roundedMs} ms`;
  if (roundedMs < 59_950) return `${(roundedMs / 1000).toFixed(1)} s`;
  const seconds = Math.round(roundedMs / 1000);
  const [minutes, rest] = [Math.floor(seconds / 60), seconds % 60];
  return rest === 0 ? `${minutes} min` : `${minutes} min ${rest} s`;
}

export const getDurationMs = ({ steps }: Session) => (steps.at(-1)?.at ?? 0) - (steps[0]?.at ?? 0);

export function getStatus({ outcome, isRunning }: Session): string {
  return outcome?.status ?? (isRunning ? 'running' : 'unfinished');
}

/** Returns the most specific code of the outcome, because a badge has room for only one. */
export const getCause = ({ outcome }: Session) => outcome?.detail ?? outcome?.reason;

const statusExplanations = new Map([
  ['submitted', 'The server recorded the answer.'],
  ['cancelled', 'Somebody backed out. Nothing was sent.'],
  ['failed', 'Nothing was recorded.'],
  ['unconfirmed', 'The answer was sent and no reply came. It may have been recorded.'],
  ['done', 'The chart reached a final state.'],
  ['stopped', 'The chart was stopped.'],
  ['error', 'The chart threw an error, which is not sent here.'],
  ['unfinished', 'No outcome was heard: the app went away, or the trace was saved first.'],
]);

export const explainStatus = (session: Session) => statusExplanations.get(getStatus(session));

/** Turns XState's internal event types into the names that a chart's author writes, such as `done`. */
export function formatEventType(type: string): string {
  if (type === '') return 'always';
  if (type.startsWith('done.invoke.') || type.startsWith('done.state.')) return 'done';
  if (type.startsWith('xstate.snapshot.')) return 'snapshot';
  if (type.startsWith('error.platform.')) return 'error';
  return type
    .replace(/^xstate\.after\((\d+)\)#.*$/, 'after $1 ms')
    .replace(/^xstate\.after\((.*)\)#.*$/, 'after $1');
}

/** Returns the id of the actor whose result or error the event is. */
export const readActorId = (type: string) => /^(?:done\.invoke|error\.platform)\.(.+)/s.exec(type)?.[1];

/** Describes how an actor ended. Only the five levels report more than that it did. */
export function describeResult({ type, data }: Step['event']): string {
  if (type.startsWith('error.')) return 'error';
  if (data?.ok === undefined) return 'done';
  return data.ok ? 'passed' : `said ${data.reason ?? 'no'}`;
}

/** Describes a step's event and its payload for the timeline. */
export function describeEvent({ event }: Step, session: Session): string {
  const { type, confirm, camera } = event;
  if (type === 'xstate.init') return isAttempt(session) ? 'tap' : 'start';
  if (type === 'xstate.stop') return 'stop';
  const actorId = readActorId(type);
  if (actorId) return `${formatActorId(actorId)} ${describeResult(event)}`;
  if (confirm === undefined) return formatEventType(type);
  return confirm ? `consent given, ${camera ?? 'front'} camera` : 'consent declined';
}

export const formatCount = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** XState names an `invoke` without an id after its state, as in `0.door.opening`. The last part says enough. */
export const formatActorId = (id: string) => id.replace(/^\d+\..*\./s, '');

export const getTitle = (session: Session) =>
  isAttempt(session) ? `Level ${session.authlevel}` : session.chart.id;
