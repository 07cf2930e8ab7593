import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../runtime/context.js';
import { Problem, Refusal, type RefusalFields } from '../runtime/refusals.js';
import { seal, unseal } from '../storage/seal.js';
import { type Binding, ticketKind } from './tickets-table.js';

type Reply =
  | { readonly result: object }
  | { readonly refusal: [Refusal['reason'], string, RefusalFields] }
  | { readonly problem: [Problem['code'], string, number | null] };

/** One request of a device, however often the network delivers it. */
export interface Once {
  readonly binding: Binding;
  readonly route: string;
  /** The device's own. The first release of the app sends none, and each delivery of its request is judged. */
  readonly requestId: string | undefined;
  /** Until when a copy is known as one. Default: ten minutes. */
  readonly until?: number | undefined;
  /** Lets a copy try again where the request was not judged. Only for work whose failure costs the person nothing. */
  readonly retriesProblems?: boolean;
  /**
   * For work that is safe to do twice: a hash of the request's fields. Until there is a verdict, a copy with the
   * same hash does the work again instead of waiting for an instance that may have died. Any other is refused.
   */
  readonly repeatableWith?: string | undefined;
}

const replies = ticketKind<{ readonly sealed?: string; readonly repeatableWith?: string | undefined }>(
  'reply',
);
export const replyLifetimeMs = 600_000;
const pollMs = 25;

export const changedRequest = () =>
  new Refusal('not-verified', 'A field of this request was changed after the device signed it.', {
    detail: 'invalid-signature',
  });

const tokenFor = ({ route, binding, requestId }: Once) =>
  JSON.stringify([route, binding.user, binding.notificationId, binding.action, requestId]);

/** Runs `judge` once, on whichever instance. Every other copy of the request waits, and gets the same reply. */
export async function once(context: Context, request: Once, judge: () => Promise<object>): Promise<object> {
  const {
    binding,
    requestId,
    until = Date.now() + replyLifetimeMs,
    retriesProblems,
    repeatableWith,
  } = request;
  if (requestId === undefined) return judge();
  const { tickets } = context.store;
  const token = tokenFor(request);
  const claim = { repeatableWith };
  if (!(await tickets.claim(replies, binding, token, claim, until))) {
    const reply = await awaitReply(context, request);
    if (reply) return unwrap(reply);
  }

  const keep = (reply: Reply) =>
    tickets.replace(replies, binding, token, claim, { sealed: sealReply(reply, token) });
  try {
    const result = await judge();
    await keep({ result });
    return result;
  } catch (error) {
    if (error instanceof Refusal) await keep({ refusal: [error.reason, error.message, error.fields] });
    else if (retriesProblems) await tickets.take(replies, binding, token, 0);
    else if (error instanceof Problem && !repeatableWith)
      await keep({ problem: [error.code, error.message, error.retryAfterMs ?? null] });
    throw error;
  }
}

/** The refusal that a request with this id has already got, if any. */
export async function findStoredRefusal({ store }: Context, request: Once): Promise<Refusal | undefined> {
  const token = tokenFor(request);
  const ticket = await store.tickets.read(replies, request.binding, token, 0);
  const reply = ticket?.sealed ? openReply(ticket.sealed, token) : undefined;
  return reply && 'refusal' in reply ? new Refusal(...reply.refusal) : undefined;
}

/** Resolves nothing where this copy may do the work itself. */
async function awaitReply({ store, settings }: Context, request: Once): Promise<Reply | undefined> {
  const token = tokenFor(request);
  const deadline = performance.now() + settings.limits.hookTimeoutMs + 5000;
  for (let pause = pollMs; performance.now() < deadline; pause = Math.min(2 * pause, 500)) {
    const ticket = await store.tickets.read(replies, request.binding, token, 0);
    if (!ticket) break;
    if (ticket.sealed) return openReply(ticket.sealed, token);
    if (ticket.repeatableWith !== request.repeatableWith) throw changedRequest();
    if (ticket.repeatableWith) return undefined;
    await sleep(pause);
  }
  throw new Problem('unavailable', 'The first copy of this request got no verdict.');
}

function unwrap(reply: Reply): object {
  if ('result' in reply) return reply.result;
  if ('refusal' in reply) throw new Refusal(...reply.refusal);
  const [code, message, retryAfterMs] = reply.problem;
  throw new Problem(code, message, retryAfterMs ?? undefined);
}

// A reply may hold a proof, so it is stored under a key that only the request itself yields.

const keyFor = (token: string) => createHash('sha256').update(`stepup-reply-v1${token}`).digest();

const sealReply = (reply: Reply, token: string) =>
  seal(Buffer.from(JSON.stringify(reply)), keyFor(token), replies);
const openReply = (sealed: string, token: string): Reply =>
  JSON.parse(unseal(sealed, keyFor(token), replies).toString());
