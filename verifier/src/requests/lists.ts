import type * as z from 'zod';
import { get } from '../http/device-route.js';
import type { Call, Route } from '../http/route.js';
import type { ListFilter, StoredNotification } from './notifications-table.js';
import { queries } from './queries.js';
import { historyItemOf, listItemOf } from './wire.js';

type Query = z.output<typeof queries.history>;

const pageSize = 100;

async function readPage(
  { context: { store }, caller }: Call,
  { recordCount, startIndex, after, startDate, endDate, deviceId, ...rest }: Query,
  pendingAt: number | undefined,
  itemOf: (notification: StoredNotification) => object,
) {
  const filter: ListFilter = {
    ...rest,
    user: caller.key,
    pendingAt,
    from: startDate,
    to: endDate,
    credentialId: deviceId,
  };
  const limit = Math.min(recordCount || pageSize, pageSize);
  const offset = (startIndex || 1) - 1;
  // One more than a page tells whether there is a next, and a lone page needs no count.
  const rows = await store.notifications.list(filter, { after, offset, limit: limit + 1 });
  const page = rows.slice(0, limit);
  const next = rows.length > limit ? page.at(-1)?.id : undefined;
  const isAll = next === undefined && after === undefined && offset === 0;
  const total = isAll ? page.length : await store.notifications.count(filter);
  return { notifications: page.map(itemOf), total, next, serverTime: Date.now() };
}

const listPending = (call: Call, query: Query) => readPage(call, query, Date.now(), listItemOf);

async function listHistory(call: Call, query: Query) {
  // Or one that expired since the last tick would be in neither list.
  await call.context.store.notifications.expireSome(Date.now(), 10 * pageSize, call.caller.key);
  return readPage(call, query, undefined, historyItemOf);
}

export const listRoutes: readonly Route[] = [
  get('/device/notifications', queries.list, listPending),
  get('/device/history', queries.history, listHistory),
];
