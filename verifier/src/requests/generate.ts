import { randomInt, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { describe, type GenerateRvnRequest } from '../engine.js';
import type { Call, RouteCall } from '../http/route.js';
import type { Awaitable, HookCall, Hooks } from '../runtime/hooks.js';
import { describeError } from '../runtime/log.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { type Key, toKey, toSearchText } from '../storage/key.js';
import { Outage } from '../storage/outage.js';
import type { EventDependencies } from './events.js';
import { findByIdempotencyKey, insertRequest, type NewRow } from './insert.js';
import { readDocument, validateDocument } from './read-document.js';
import { serializeRequest } from './stored-notification.js';

/** Whom a request is for. */
export interface RequestHooks {
  /**
   * Turns a request's `user_id` into the id that `authenticateUser` gives. Return nothing where there is no
   * such user, or this enterprise may not ask them: that is error 3560.
   */
  findUser(
    call: HookCall & {
      readonly enterpriseId: string;
      readonly userId: string;
      readonly userType: 'userId' | 'mobile' | 'loginId';
      /** The enterprise's, for its headers: the body has been read. */
      readonly request: Request;
    },
  ): Awaitable<string | undefined | null>;
}

export interface GenerateDependencies extends EventDependencies, RequestHooks {
  readonly hooks: Hooks;
  readonly methodNames: readonly string[];
  readonly numberDigits: number;
  readonly maxPending: number;
  /** Says why a `callback_url` is refused, if it is. */
  readonly checkCallbackUrl: (url: string, enterpriseId: string) => string | undefined;
  /** How long other instances leave a new request's push to this one. It is unset without a `sendPush` hook. */
  readonly pushLeaseMs: number | undefined;
}

interface Draft {
  readonly request: Omit<GenerateRvnRequest, 'controls'>;
  /** The whole request, as it is stored. */
  readonly text: string;
  readonly key: Key | null;
}

/** The parsed `controls` go no further, so that none are held while the host or the database is slow. */
async function readDraft({ methodNames }: GenerateDependencies, call: RouteCall): Promise<Draft> {
  const key = call.caller.request.headers.get('idempotency-key');
  if (key === '') throw new RvnError(3502, 'Idempotency-Key: found nothing; expected a key, or no header.');
  const whole = validateDocument(await readDocument(call), call.caller.id, methodNames);
  const { controls: _, ...request } = whole;
  return { request, text: serializeRequest(whole), key: key === null ? null : toKey(key) };
}

const toReply = ({ id, match_number }: Pick<NewRow, 'id' | 'match_number'>) => ({
  response_code: 0 as const,
  notification_uuid: id,
  ...(match_number !== null && { match_number }),
});

/** The order of keys does not count. */
const isSameJson = (a: string, b: string) =>
  a === b || (a.length === b.length && isDeepStrictEqual(JSON.parse(a), JSON.parse(b)));

/** The reply that this key got before, if any. */
async function findEarlierReply({ store, caller }: Call, { key, text }: Draft) {
  const earlier = key && (await findByIdempotencyKey(store, { enterprise: caller.key, key })).rows[0];
  if (!earlier) return undefined;
  if (isSameJson(earlier.request, text)) return toReply(earlier);
  throw new RvnError(3502, 'Idempotency-Key: it was used before, with another body. Nothing new was stored.');
}

async function resolveUser({ hooks, findUser }: GenerateDependencies, { caller }: Call, { request }: Draft) {
  const { enterprise_id: enterpriseId, user_id: userId, user_type: userType } = request;
  const ask = (signal: AbortSignal) =>
    findUser({ enterpriseId, userId, userType, request: caller.request, signal });
  const id = hooks.readId('findUser', await hooks.call('findUser', ask, describeError));
  if (id === undefined) throw new RvnError(3560, `user_id: there is no user ${describe(userId)}.`);
  return id;
}

const randomDigits = (digits: number) => String(randomInt(10 ** digits)).padStart(digits, '0');

function buildRow(deps: GenerateDependencies, { request, text, key }: Draft, userId: string): NewRow {
  const { numberDigits, pushLeaseMs } = deps;
  const now = Date.now();
  return {
    id: randomUUID(),
    enterprise_key: toKey(request.enterprise_id),
    user_key: toKey(userId),
    created_at: now,
    expires_at: now + request.expires_in * 1000,
    request: text,
    search_text: toSearchText(request.msg.flatMap(({ subject, message }) => [subject, message]).join('\n')),
    callback_status: request.callback_url === undefined ? null : 'NONE',
    match_number: request.actions.some((action) => action.match_number) ? randomDigits(numberDigits) : null,
    idempotency_key: key,
    // The push is stored as claimed, since this instance makes the first try.
    push_user: pushLeaseMs ? JSON.stringify(userId) : null,
    push_due_at: pushLeaseMs ? now + pushLeaseMs : null,
  };
}

async function createRequest(deps: GenerateDependencies, call: RouteCall, draft: Draft) {
  const { store } = call;
  const { enterprise_id: enterpriseId, callback_url, notification_msg } = draft.request;
  const objection = callback_url && deps.checkCallbackUrl(callback_url, enterpriseId);
  if (objection) throw new RvnError(3502, `callback_url: refused, because ${objection}.`);
  const userId = await resolveUser(deps, call, draft);
  const row = buildRow(deps, draft, userId);
  if (!(await insertRequest(store, row, deps.maxPending))) {
    if (await store.fence.isErased(store.db, row.user_key))
      throw new RvnError(3560, "user_id: the user's data was erased while this request was in progress.");
    const message = `This user has ${deps.maxPending} pending requests from this enterprise, which is the limit. Cancel some, or let them expire.`;
    throw new Problem('rate-limited', message, 60_000);
  }

  const about = { notificationId: row.id, enterpriseId, userId };
  deps.log({ level: 'info', event: 'created', ...about });
  const request = { ...notification_msg, ...about, expiresAt: row.expires_at };
  await deps.events.created.emit({ request, user: row.user_key, createdAt: row.created_at });
  return toReply(row);
}

/** A repeat is rare, so its key is looked up only once the request has been refused, for whatever reason. */
export async function generateRequest(deps: GenerateDependencies, call: RouteCall) {
  const draft = await readDraft(deps, call);
  try {
    return await createRequest(deps, call, draft);
  } catch (error) {
    const earlier = error instanceof Outage ? undefined : await findEarlierReply(call, draft);
    if (earlier) return earlier;
    throw error;
  }
}
