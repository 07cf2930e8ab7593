import type * as z from 'zod';
import { get } from '../http/device-route.js';
import type { Call, Route } from '../http/route.js';
import { emptyInbox, readInboxes, versionOf } from '../live/versions.js';
import { countMatching, type Page, pageSize, readInbox, readPage } from './pages.js';
import { queries } from './queries.js';
import type { StoredNotification } from './stored-notification.js';
import { historyItemOf, listItemOf } from './wire.js';

type Query = z.output<typeof queries.history>;

function selectionOf({ recordCount, startIndex, after, startDate, endDate, deviceId, ...rest }: Query) {
  const filter = { ...rest, from: startDate, to: endDate, credentialId: deviceId };
  const place = { after, offset: (startIndex || 1) - 1, limit: Math.min(recordCount || pageSize, pageSize) };
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  return { filter, place, isFiltered, isFirst: after === undefined && place.offset === 0 };
}

const replyOf = ({ items, next }: Page, total: number, itemOf: (item: StoredNotification) => object) => ({
  notifications: items.map(itemOf),
  total,
  next,
  serverTime: Date.now(),
});

async function listPending({ context: { store }, caller }: Call, query: Query) {
  const { filter, place, isFiltered, isFirst } = selectionOf(query);
  const [user, now] = [caller.key, Date.now()];
  if (isFirst && !isFiltered && place.limit === pageSize) {
    // A lone page is its own count and version.
    const page = await readInbox(store, user, now);
    if (page.next === undefined)
      return { ...replyOf(page, page.items.length, listItemOf), version: versionOf(page.items) };
  }
  // Before the rows: a change between the two then costs the app one more list, and is not missed.
  const { version, count } = (await readInboxes(store, [user], now)).get(user) ?? emptyInbox;
  const pending = { ...filter, user, pendingAt: now };
  const total = isFiltered ? await countMatching(store, pending) : count;
  return { ...replyOf(await readPage(store, pending, place), total, listItemOf), version };
}

async function listHistory({ context: { store }, caller }: Call, query: Query) {
  // Or one that expired since the last tick would be in neither list.
  await store.notifications.expireSome(Date.now(), 10 * pageSize, caller.key);
  const { filter, place, isFirst } = selectionOf(query);
  const ended = { ...filter, user: caller.key };
  const page = await readPage(store, ended, place);
  const total = isFirst && page.next === undefined ? page.items.length : await countMatching(store, ended);
  return replyOf(page, total, historyItemOf);
}

export const listRoutes: readonly Route[] = [
  get('/device/notifications', queries.list, listPending),
  get('/device/history', queries.history, listHistory),
];
