import { createHash } from 'node:crypto';
import type { Hooks } from '../runtime/hooks.js';
import { Problem, Refusal, type RefusalFields } from '../runtime/refusals.js';
import { poll } from '../runtime/waiting.js';
import { seal, unseal } from '../storage/seal.js';
import type { Store } from '../storage/store.js';
import { type Binding, type Tickets, ticketKind } from '../storage/tickets.js';

type StoredReply =
  | { readonly result: object }
  | { readonly refusal: [Refusal['reason'], string, RefusalFields] }
  | { readonly problem: [Problem['code'], string, number | null] };

/** One request of a device, however often the network delivers it. */
export interface OnceOptions {
  readonly binding: Binding;
  readonly route: string;
  /** The device chooses it. The first release of the app sends none, and each delivery of its request is judged. */
  readonly requestId: string | undefined;
  /** Until when a copy is recognised. Default: ten minutes. */
  readonly until?: number | undefined;
  /** Lets a copy try again where the request was not judged. Only for work whose failure costs the person nothing. */
  readonly retriesProblems?: boolean;
  /**
   * For work that is safe to do twice: a hash of the request's fields. Until there is a verdict, a copy with the
   * same hash does the work again instead of waiting for an instance that may have died. Any other is refused.
   */
  readonly repeatableWith?: string | undefined;
}

/** A request has a ticket from its first copy on. `sealed` is the encrypted reply, once there is one. */
const replies = ticketKind<{ readonly sealed?: string } & Pick<OnceOptions, 'repeatableWith'>>('reply');
export const replyLifetimeMs = 600_000;

export const changedRequest = () =>
  new Refusal('not-verified', 'A field of this request was changed after the device signed it.', {
    detail: 'invalid-signature',
  });

const buildToken = ({ route, binding, requestId }: OnceOptions) =>
  JSON.stringify([route, binding.user, binding.notificationId, binding.action, requestId]);

/** Runs `judge` once, on whichever instance. Every other copy of the request waits, and gets the same reply. */
export async function runOnce<Result extends object>(
  hooks: Hooks,
  { tickets }: Store,
  request: OnceOptions,
  judge: () => Promise<Result>,
): Promise<Result> {
  const { binding, requestId, retriesProblems, repeatableWith } = request;
  if (requestId === undefined) return judge();
  const { until = Date.now() + replyLifetimeMs } = request;
  const token = buildToken(request);
  const claim = { repeatableWith };
  if (!(await tickets.claim(replies, binding, token, claim, until))) {
    const reply = await awaitReply(tickets, request, hooks.timeoutMs + 5000);
    if (reply !== 'repeat') return unwrap(reply) as Result;
  }

  const keep = (reply: StoredReply) =>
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
export async function findStoredRefusal(store: Store, request: OnceOptions): Promise<Refusal | undefined> {
  const token = buildToken(request);
  const ticket = await store.tickets.read(replies, request.binding, token, 0);
  const reply = ticket?.sealed ? openReply(ticket.sealed, token) : undefined;
  return reply && 'refusal' in reply ? new Refusal(...reply.refusal) : undefined;
}

/** Resolves `repeat` where this copy may do the work itself. */
async function awaitReply(tickets: Tickets, request: OnceOptions, timeoutMs: number) {
  const token = buildToken(request);
  const noVerdict = () => new Problem('unavailable', 'The first copy of this request got no verdict.');
  const reply = await poll({ pauseMs: 25, maxPauseMs: 500, timeoutMs }, async () => {
    const ticket = await tickets.read(replies, request.binding, token, 0);
    if (!ticket) throw noVerdict();
    if (ticket.sealed) return openReply(ticket.sealed, token);
    if (ticket.repeatableWith !== request.repeatableWith) throw changedRequest();
    return ticket.repeatableWith ? ('repeat' as const) : undefined;
  });
  if (!reply) throw noVerdict();
  return reply;
}

function unwrap(reply: StoredReply): object {
  if ('result' in reply) return reply.result;
  if ('refusal' in reply) throw new Refusal(...reply.refusal);
  const [code, message, retryAfterMs] = reply.problem;
  throw new Problem(code, message, retryAfterMs ?? undefined);
}

// A reply may hold a proof, so it is stored under a key that only the request itself yields.

const deriveKey = (token: string) => createHash('sha256').update(`stepup-reply-v1${token}`).digest();

const sealReply = (reply: StoredReply, token: string) =>
  seal(Buffer.from(JSON.stringify(reply)), deriveKey(token), replies);
const openReply = (sealed: string, token: string): StoredReply =>
  JSON.parse(unseal(sealed, deriveKey(token), replies).toString());
