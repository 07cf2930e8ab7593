import { isAttempt, isWatch, type Session } from './session.js';

export const listChildren = (sessions: readonly Session[], { id }: Session) =>
  sessions.filter(({ parent }) => parent === id);

/** Lists a session's ancestors from the top down, and then the session. A damaged trace may hold a circle. */
export function listLineage(sessions: readonly Session[], session: Session): Session[] {
  const lineage: Session[] = [];
  for (let next: Session | undefined = session; next && !lineage.includes(next); ) {
    lineage.unshift(next);
    next = sessions.find(({ id }) => id === lineage[0]?.parent);
  }
  return lineage;
}

/** Lists the foreign charts that no known chart started, such as a host's own chart and the watch. */
export const listForeignRoots = (sessions: readonly Session[]) =>
  sessions.filter((session) => !isAttempt(session) && !sessions.some(({ id }) => id === session.parent));

/** Finds what to show unasked: the latest attempt, or else a host's latest chart. The watch is only background. */
export const findLatest = (sessions: readonly Session[]) =>
  sessions.findLast(isAttempt) ??
  sessions.findLast((session) => session.parent === undefined && !isWatch(session));
