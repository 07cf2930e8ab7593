import { type SqlBool, sql } from 'kysely';
import type { Database } from '../storage/database.js';
import { type Key, toKey, toSearchText } from '../storage/key.js';
import { isOneOf, prepared } from '../storage/sql.js';
import type { Store } from '../storage/store.js';
import type { StatusRecord } from './status-record.js';
import { notificationColumns, parseNotification, type StoredNotification } from './stored-notification.js';
import { hasEnded, isActive, selectRequests } from './table.js';

interface ListFilter {
  readonly user: Key;
  /** Selects the requests that can be answered at this time. Without it, those that have ended are selected. */
  readonly pendingAt?: number | undefined;
  readonly enterpriseId?: string | undefined;
  readonly from?: number | undefined;
  readonly to?: number | undefined;
  readonly status?: StatusRecord['status'] | undefined;
  readonly action?: string | undefined;
  readonly keyword?: string | undefined;
  readonly credentialId?: string | undefined;
}

export interface Page {
  /** Newest first. */
  readonly items: readonly StoredNotification[];
  /** The last item's id, where more pages follow. */
  readonly next: string | undefined;
}

export const pageSize = 100;
/** The stored text on one page. A page always holds one notification, however large. */
const maxPageBytes = 512 * 1024;
/** A longer text is read only once it is known to fit the page. */
const shortBytes = 4096;

function selectMatching(database: Database, filter: ListFilter) {
  const { user, pendingAt, enterpriseId, from, to, status, action, keyword, credentialId } = filter;
  let rows = selectRequests(database).where('user_key', '=', user);
  rows =
    pendingAt === undefined ? rows.where(hasEnded) : rows.where(isActive).where('expires_at', '>', pendingAt);
  if (enterpriseId !== undefined) rows = rows.where('enterprise_key', '=', toKey(enterpriseId));
  if (from !== undefined) rows = rows.where('created_at', '>=', from);
  if (to !== undefined) rows = rows.where('created_at', '<=', to);
  if (status !== undefined) rows = rows.where('status', '=', status);
  if (action !== undefined) rows = rows.where('action_key', '=', toKey(action));
  if (credentialId !== undefined) rows = rows.where('credential_id', '=', toKey(credentialId));
  if (keyword !== undefined) {
    const position = sql.raw(database.dialect === 'postgres' ? 'strpos' : 'instr');
    rows = rows.where(sql<SqlBool>`${position}(search_text, ${toSearchText(keyword)}) > 0`);
  }
  return rows;
}

/** Selects one row more than `limit`, which tells whether there is a next page. Neither database reads a text for its length. */
const selectCandidates = (database: Database, filter: ListFilter, limit: number) =>
  selectMatching(database, filter)
    .select(notificationColumns.filter((column) => column !== 'request'))
    .select([
      sql<number>`octet_length(request)`.as('bytes'),
      sql<string | null>`case when octet_length(request) <= ${sql.lit(shortBytes)} then request end`.as(
        'short',
      ),
    ])
    .orderBy('seq', 'desc')
    .limit(limit + 1);
type Candidate = Awaited<ReturnType<ReturnType<typeof selectCandidates>['execute']>>[number];

const readTexts = (store: Store, ids: readonly string[]) =>
  selectRequests(store)
    .select(['id', 'request'])
    .where(isOneOf(store, 'id', ids))
    .execute();

async function fillPage(store: Store, rows: readonly Candidate[], limit: number): Promise<Page> {
  let total = 0;
  const fitting = rows.filter(({ bytes }, index) => {
    total += bytes;
    return index === 0 || (index < limit && total <= maxPageBytes);
  });
  const longIds = fitting.filter(({ short }) => short === null).map(({ id }) => id);
  const long = longIds.length > 0 ? await readTexts(store, longIds) : [];
  const items = fitting.flatMap(({ bytes: _, short, ...row }) => {
    // There is none where the user was erased between the two reads.
    const request = short ?? long.find(({ id }) => id === row.id)?.request;
    return request === undefined ? [] : [parseNotification({ ...row, request })];
  });
  return { items, next: fitting.length < rows.length ? fitting.at(-1)?.id : undefined };
}

/** `after` is the id of the last item of the page before. */
export async function readPage(
  store: Store,
  filter: ListFilter,
  { after, offset, limit }: { after: string | undefined; offset: number; limit: number },
): Promise<Page> {
  let query = selectCandidates(store, filter, limit).offset(offset);
  if (after !== undefined) {
    const last = selectRequests(store).select('seq').where('id', '=', toKey(after));
    query = query.where('seq', '<', last.where('user_key', '=', filter.user));
  }
  return fillPage(store, await query.execute(), limit);
}

const newestPending = prepared((database, { user, now }: { user: Key; now: number }) =>
  selectCandidates(database, { user, pendingAt: now }, pageSize),
);

/** The first page with no filter, which is what nearly every list asks for. */
export const readFirstPage = async (store: Store, user: Key, now: number): Promise<Page> =>
  fillPage(store, (await newestPending(store, { user, now })).rows, pageSize);

export async function countMatching(store: Store, filter: ListFilter): Promise<number> {
  const query = selectMatching(store, filter).select(sql<number>`count(*)`.as('total'));
  return (await query.executeTakeFirstOrThrow()).total;
}
