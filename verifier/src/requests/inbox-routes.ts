import * as z from 'zod';
import { limits } from '../engine.js';
import { deviceGet, devicePost } from '../http/device-routes.js';
import { epochMs, wholeNumber } from '../http/fields.js';
import { type Call, type Route, type RouteCall, reply } from '../http/route.js';
import type { EventDependencies } from './events.js';
import { computeVersion, emptyInbox, readInboxes } from './inbox-version.js';
import { assertPending, cancelForUser, expireOverdue, findForUser } from './lifecycle.js';
import { countMatching, type Page, pageSize, readFirstPage, readPage } from './pages.js';
import type { StoredNotification } from './stored-notification.js';
import { toHistoryItem, toListItem } from './wire.js';
import { historyItemSchema, listItemSchema, statusSchema } from './wire-schemas.js';

const filterText = z.string().max(limits.name).optional();
const [day, instant] = [z.iso.date(), z.iso.datetime({ offset: true })];

/** A bare day is a whole UTC day, from `timeOfDay`. A time without a zone is refused, never guessed. */
const dateFilter = (timeOfDay: string) =>
  z
    .string()
    .transform((text) => {
      if (/^\d{12,15}$/.test(text)) return Number(text);
      const iso = day.safeParse(text).success ? `${text}T${timeOfDay}Z` : text.replace(/ ?UTC$/, 'Z');
      return instant.safeParse(iso).success ? Date.parse(iso) : undefined;
    })
    .pipe(
      z.number(
        'expected a day (2026-02-11), a time with its zone (2026-02-11T09:20:00Z) or epoch milliseconds',
      ),
    )
    .optional();

const dateForms = 'A UTC day (2026-02-11), a time with its zone, or epoch milliseconds.';

const listQuery = z.object({
  recordCount: wholeNumber.optional().describe('How many at most. 0 is a full page.'),
  startIndex: wholeNumber.optional().describe('The place of the first, from 1.'),
  after: filterText.describe("The page before's `next`."),
  enterpriseId: filterText.describe("Only this enterprise's."),
  startDate: dateFilter('00:00:00').describe(`Created at or after. ${dateForms}`),
  endDate: dateFilter('23:59:59.999').describe(`Created at or before. ${dateForms}`),
});

const historyQuery = listQuery.extend({
  status: z.string().toUpperCase().pipe(statusSchema).optional().describe('UPDATED, EXPIRED or CANCELLED.'),
  action: filterText.describe("The button's action value."),
  keyword: filterText.describe('Found in a subject or message, in any letter case.'),
  deviceId: filterText.describe('The id of the credential that answered.'),
});

const pageFields = <Item extends z.ZodType>(item: Item) => ({
  notifications: z.array(item).describe('Newest first: at most 100, and fewer where they are large.'),
  total: z.int().describe('How many match over all pages.'),
  next: z.string().optional().describe('Present where more follow. Send it as `after`.'),
  serverTime: epochMs,
});

const version = z
  .string()
  .describe("Of the user's whole pending set, whatever the filters. Send it to /device/changes.");

type Query = z.output<typeof historyQuery>;

function toSelection({ recordCount, startIndex, after, startDate, endDate, deviceId, ...rest }: Query) {
  const filter = { ...rest, from: startDate, to: endDate, credentialId: deviceId };
  const place = { after, offset: (startIndex || 1) - 1, limit: Math.min(recordCount || pageSize, pageSize) };
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  return { filter, place, isFiltered, isFirst: after === undefined && place.offset === 0 };
}

const toReply = <Item>({ items, next }: Page, total: number, toItem: (item: StoredNotification) => Item) => ({
  notifications: items.map(toItem),
  total,
  next,
  serverTime: Date.now(),
});

async function listPending({ store, caller }: Call, query: Query) {
  const { filter, place, isFiltered, isFirst } = toSelection(query);
  const [user, now] = [caller.key, Date.now()];
  if (isFirst && !isFiltered && place.limit === pageSize) {
    // Where one page holds everything, the count and the version need no query.
    const page = await readFirstPage(store, user, now);
    if (page.next === undefined)
      return { ...toReply(page, page.items.length, toListItem), version: computeVersion(page.items) };
  }
  // The version is read before the rows. A change in between then costs the app one more list, and is not missed.
  const { version, count } = (await readInboxes(store, [user], now)).get(user) ?? emptyInbox;
  const pending = { ...filter, user, pendingAt: now };
  const total = isFiltered ? await countMatching(store, pending) : count;
  return { ...toReply(await readPage(store, pending, place), total, toListItem), version };
}

async function listHistory({ store, caller }: Call, query: Query) {
  // Otherwise a request that expired since the last tick would be in neither list.
  await expireOverdue(store, Date.now(), 10 * pageSize, caller.key);
  const { filter, place, isFirst } = toSelection(query);
  const ended = { ...filter, user: caller.key };
  const page = await readPage(store, ended, place);
  const total = isFirst && page.next === undefined ? page.items.length : await countMatching(store, ended);
  return toReply(page, total, toHistoryItem);
}

/** It needs no proof, because it can approve nothing. */
async function report(deps: EventDependencies, call: RouteCall) {
  if (await cancelForUser(deps, call, call.id, 'reported')) return {};
  const notification = await findForUser(call, call.id);
  if (notification.cancel_reason !== 'reported') assertPending(notification);
  return {};
}

export const createInboxRoutes = (deps: EventDependencies): Route[] => [
  deviceGet('/device/notifications', {
    operationId: 'listNotifications',
    summary: 'List pending notifications',
    input: listQuery,
    reply: reply('A page.', { ...pageFields(listItemSchema), version }),
    handle: listPending,
  }),
  deviceGet('/device/history', {
    operationId: 'listHistory',
    summary: 'List notifications that have ended',
    input: historyQuery,
    reply: reply('A page.', pageFields(historyItemSchema)),
    handle: listHistory,
  }),
  devicePost('/device/notifications/:id/report', {
    operationId: 'report',
    summary: 'This was not me',
    description: 'Ends the notification, calls the enterprise back and mutes its pushes. It needs no proof.',
    input: z.object({}),
    reply: reply('Reported, now or before.', {}),
    handle: (call) => report(deps, call),
  }),
];
