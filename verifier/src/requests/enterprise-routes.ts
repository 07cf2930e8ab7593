import { describe, foldName } from '../engine.js';
import type { Call, Route } from '../http/route.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { readDocument } from './documents.js';
import { generate } from './generate.js';
import { count } from './queries.js';
import type { StoredNotification } from './stored-notification.js';
import { idIn, statusRecordOf } from './wire.js';

/** Another enterprise's notification looks just like one that does not exist. */
export async function findOwn(
  { context, caller }: Call,
  id: string,
  now: number,
): Promise<StoredNotification> {
  const notification = await context.store.notifications.find(id, ['enterprise_key', caller.key], now);
  if (!notification) throw new RvnError(3558, `There is no notification ${describe(id)}.`);
  return notification;
}

async function status(call: Call) {
  const given = call.query().waitMs || '0';
  const waitMs = count.safeParse(given).data;
  if (waitMs === undefined)
    throw new Problem('invalid-request', `waitMs: found ${describe(given)}; expected a whole number.`);
  const id = idIn(call.id);
  const read = async () => statusRecordOf(await findOwn(call, id, Date.now()));
  const record = await read();
  if (waitMs === 0 || record.status !== 'ACTIVE') return record;
  await call.context.live.waitForEnd(id, waitMs, call.caller.request.signal);
  return read();
}

async function cancel(call: Call) {
  const { context, caller } = call;
  const document = await readDocument(call);
  // A long list or text has no names, and listing its items would cost far more than its size.
  const fields =
    typeof document === 'object' && !Array.isArray(document) ? Object.entries(document ?? {}) : [];
  const ids = new Set(
    fields.filter(([key]) => foldName(key) === 'notificationuuid').map(([, value]) => value),
  );
  const [given] = ids;
  if (ids.size > 1 || typeof given !== 'string' || given.trim() === '') {
    const found = ids.size > 1 ? 'two values' : describe(given);
    throw new RvnError(3502, `notification_uuid: found ${found}; expected the id of a notification.`);
  }
  const [id, now] = [idIn(given), Date.now()];
  const cancelled = await context.store.notifications.cancel(id, ['enterprise_key', caller.key], now);
  if (cancelled) {
    context.log({ level: 'info', event: 'cancelled', notificationId: id, enterpriseId: caller.id });
    context.live.changed(cancelled.user_key, [id]);
    return statusRecordOf(cancelled);
  }
  const { status } = await findOwn(call, id, now);
  throw status === 'EXPIRED'
    ? new RvnError(3565, 'The notification has expired.')
    : new RvnError(3620, `The notification is already ${status}.`);
}

/** What the early 0.1.0 ignores without a word, so that a client can ask before it relies on it. */
const capabilities = ['idempotency-key', 'match-number'];

export const enterpriseRoutes: readonly Route[] = [
  { method: 'POST', path: '/generateRVN.htm', handle: generate },
  { method: 'GET', path: '/getRVNStatus.htm/:id', handle: status },
  { method: 'POST', path: '/cancelRVN.htm', handle: cancel },
  { method: 'GET', path: '/capabilities', handle: async () => ({ response_code: 0, capabilities }) },
];
