import { randomInt, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { objectionTo } from '../delivery/destination.js';
import { pushClaimMs } from '../delivery/push-dispatcher.js';
import { describe, type GenerateRvnRequest } from '../engine.js';
import type { Call } from '../http/route.js';
import type { Context } from '../runtime/context.js';
import { callHook, idFrom } from '../runtime/hooks.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { type Key, keyOf, searchable } from '../storage/key.js';
import { readDocument, requestIn } from './documents.js';
import { findByIdempotencyKey, insert, type NewRow } from './insert.js';
import { textOf } from './stored-notification.js';

interface Draft {
  readonly request: Omit<GenerateRvnRequest, 'controls'>;
  /** As it is stored. */
  readonly text: string;
  readonly key: Key | null;
}

/** The parsed `controls` go no further, so that none are held while the host or the database is slow. */
async function readDraft(call: Call): Promise<Draft> {
  const key = call.caller.request.headers.get('idempotency-key');
  if (key === '') throw new RvnError(3502, 'Idempotency-Key: found nothing; expected a key, or no header.');
  const whole = requestIn(await readDocument(call), call.caller.id);
  const { controls: _, ...request } = whole;
  return { request, text: textOf(whole), key: key === null ? null : keyOf(key) };
}

const replyOf = ({ id, match_number }: Pick<NewRow, 'id' | 'match_number'>) => ({
  response_code: 0,
  notification_uuid: id,
  ...(match_number !== null && { match_number }),
});

/** The order of keys makes no other body. */
const isSameJson = (a: string, b: string) =>
  a === b || (a.length === b.length && isDeepStrictEqual(JSON.parse(a), JSON.parse(b)));

/** The reply that this key got before, if any. */
async function earlierReply({ context, caller }: Call, { key, text }: Draft) {
  const earlier = key && (await findByIdempotencyKey(context.store, caller.key, key));
  if (!earlier) return undefined;
  if (isSameJson(earlier.request, text)) return replyOf(earlier);
  throw new RvnError(3502, 'Idempotency-Key: it was used before, with another body. Nothing new was stored.');
}

async function findUser({ context, caller }: Call, request: Draft['request']): Promise<string> {
  const { enterprise_id: enterpriseId, user_id: userId, user_type: userType } = request;
  const found = await callHook(context, 'findUser', (signal) =>
    context.settings.findUser({ enterpriseId, userId, userType, request: caller.request, signal }),
  );
  const id = idFrom(context, 'findUser', found);
  if (id === undefined) throw new RvnError(3560, `user_id: there is no user ${describe(userId)}.`);
  return id;
}

const numberOf = (digits: number) => String(randomInt(10 ** digits)).padStart(digits, '0');

function rowOf({ settings }: Context, { request, text, key }: Draft, userId: string): NewRow {
  const now = Date.now();
  return {
    id: randomUUID(),
    enterprise_key: keyOf(request.enterprise_id),
    user_key: keyOf(userId),
    created_at: now,
    expires_at: now + request.expires_in * 1000,
    request: text,
    search_text: searchable(request.msg.flatMap(({ subject, message }) => [subject, message]).join('\n')),
    callback_status: request.callback_url === undefined ? null : 'NONE',
    match_number: request.actions.some((action) => action.match_number)
      ? numberOf(settings.numberDigits)
      : null,
    idempotency_key: key,
    // Stored as claimed: this instance makes the first try.
    push_user: settings.sendPush ? JSON.stringify(userId) : null,
    push_due_at: settings.sendPush ? now + pushClaimMs : null,
  };
}

export async function generate(call: Call) {
  const { context } = call;
  const { settings, store, log, live, sendPush } = context;
  const draft = await readDraft(call);
  const earlier = await earlierReply(call, draft);
  if (earlier) return earlier;

  const { enterprise_id: enterpriseId, callback_url, notification_msg } = draft.request;
  const objection = callback_url && objectionTo(callback_url, enterpriseId, settings);
  if (objection) throw new RvnError(3502, `callback_url: refused, because ${objection}.`);
  const userId = await findUser(call, draft.request);
  const row = rowOf(context, draft, userId);
  const { pendingRequests } = settings.limits;
  if (!(await insert(store, row, pendingRequests))) {
    if (await store.fence.isErased(store.db, row.user_key))
      throw new RvnError(3560, "user_id: the user's data was erased while this request was in progress.");
    const twin = await earlierReply(call, draft);
    if (twin) return twin;
    const message = `This user has ${pendingRequests} pending requests from this enterprise, which is the limit. Cancel some, or let them expire.`;
    throw new Problem('rate-limited', message, 60_000);
  }

  const about = { notificationId: row.id, enterpriseId, userId };
  log({ level: 'info', event: 'created', ...about });
  live.changed(row.user_key);
  if (settings.sendPush)
    sendPush({
      ...notification_msg,
      ...about,
      expiresAt: row.expires_at,
      retries: 0,
      claimedAt: row.created_at,
    });
  return replyOf(row);
}
