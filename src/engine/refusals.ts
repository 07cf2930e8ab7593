import type { ChartRefusal, ChartReply } from '../machines/parts/reply.js';

// How the engine itself ends a tap on a request that it does not list.

const refused = (detail: string): ChartRefusal => ({ ok: false, reason: 'refused', detail });

export const alreadyAnswered: ChartRefusal = { ok: false, reason: 'already-answered' };
export const sessionEnded = refused('unauthenticated');
export const noLongerPending = refused('no-longer-pending');
/** The server knows of no ending: the request is on another page of the list, or is another account's. */
export const noLongerListed = refused('no-longer-listed');

/** What `checkAnswer` means for a tap that has sent nothing: a recorded answer cannot be its own. */
export const toRefusal = (reply: ChartReply | undefined): ChartRefusal | undefined =>
  reply?.ok ? alreadyAnswered : reply;
