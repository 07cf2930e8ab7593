import type { ChartRefusal, ChartReply } from './reply.js';

// The refusals with which the engine itself ends a tap on a notification that is not in its list.

const refused = (detail: string): ChartRefusal => ({ ok: false, reason: 'refused', detail });

export const alreadyAnswered: ChartRefusal = { ok: false, reason: 'already-answered' };
export const sessionEnded = refused('unauthenticated');
export const noLongerPending = refused('no-longer-pending');
/**
 * The server does not report the request as ended. It is on another page of the list, or belongs to another account.
 */
export const noLongerListed = refused('no-longer-listed');

/** Interprets `checkAnswer` for a tap that has sent nothing, where a recorded answer must have come from elsewhere. */
export const toRefusal = (reply: ChartReply | undefined): ChartRefusal | undefined =>
  reply?.ok ? alreadyAnswered : reply;
