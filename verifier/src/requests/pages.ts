import { type SqlBool, sql } from 'kysely';
import type { Database, Dialect } from '../storage/database.js';
import { type Key, keyOf, searchable } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { hasEnded, isActive, isOneOf, table } from './conditions.js';
import { prepared } from './prepared.js';
import type { StatusRecord } from './status-record.js';
import { columns, fromRow, type StoredNotification } from './stored-notification.js';

export interface ListFilter {
  readonly user: Key;
  /** Those that can be answered at this time, or without it those that have ended. */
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
  /** The id to go on after, where more follow. */
  readonly next: string | undefined;
}

export const pageSize = 100;
/** Of stored text. A page holds one notification even where that is more. */
const pageBytes = 512 * 1024;
/** A longer text is read only once it is known to fit the page. */
const shortBytes = 4096;

function matching(db: Database, dialect: Dialect, filter: ListFilter) {
  const { user, pendingAt, enterpriseId, from, to, status, action, keyword, credentialId } = filter;
  let rows = db.selectFrom(table).where('user_key', '=', user);
  rows =
    pendingAt === undefined ? rows.where(hasEnded) : rows.where(isActive).where('expires_at', '>', pendingAt);
  if (enterpriseId !== undefined) rows = rows.where('enterprise_key', '=', keyOf(enterpriseId));
  if (from !== undefined) rows = rows.where('created_at', '>=', from);
  if (to !== undefined) rows = rows.where('created_at', '<=', to);
  if (status !== undefined) rows = rows.where('status', '=', status);
  if (action !== undefined) rows = rows.where('action_key', '=', keyOf(action));
  if (credentialId !== undefined) rows = rows.where('credential_id', '=', keyOf(credentialId));
  if (keyword !== undefined) {
    const position = sql.raw(dialect === 'postgres' ? 'strpos' : 'instr');
    rows = rows.where(sql<SqlBool>`${position}(search_text, ${searchable(keyword)}) > 0`);
  }
  return rows;
}

/** One more than `limit`, which tells whether there is a next page. Neither database reads a text for its length. */
const candidates = (db: Database, dialect: Dialect, filter: ListFilter, limit: number) =>
  matching(db, dialect, filter)
    .select(columns.filter((column) => column !== 'request'))
    .select([
      sql<number>`octet_length(request)`.as('bytes'),
      sql<string | null>`case when octet_length(request) <= ${sql.lit(shortBytes)} then request end`.as(
        'short',
      ),
    ])
    .orderBy('seq', 'desc')
    .limit(limit + 1);
type Candidate = Awaited<ReturnType<ReturnType<typeof candidates>['execute']>>[number];

async function fill({ db, dialect }: Store, rows: readonly Candidate[], limit: number): Promise<Page> {
  let total = 0;
  const fitting = rows.filter(({ bytes }, index) => {
    total += bytes;
    return index === 0 || (index < limit && total <= pageBytes);
  });
  const longIds = fitting.filter(({ short }) => short === null).map(({ id }) => id);
  const long =
    longIds.length === 0
      ? []
      : await db
          .selectFrom(table)
          .select(['id', 'request'])
          .where(isOneOf('id', longIds, dialect))
          .execute();
  const items = fitting.flatMap(({ bytes: _, short, ...row }) => {
    // There is none where the user was erased between the two reads.
    const request = short ?? long.find(({ id }) => id === row.id)?.request;
    return request === undefined ? [] : [fromRow({ ...row, request })];
  });
  return { items, next: fitting.length < rows.length ? fitting.at(-1)?.id : undefined };
}

/** `after` is the id of the last item of the page before. */
export async function readPage(
  store: Store,
  filter: ListFilter,
  { after, offset, limit }: { after: string | undefined; offset: number; limit: number },
): Promise<Page> {
  let query = candidates(store.db, store.dialect, filter, limit).offset(offset);
  if (after !== undefined) {
    const last = store.db.selectFrom(table).select('seq').where('id', '=', keyOf(after));
    query = query.where('seq', '<', last.where('user_key', '=', filter.user));
  }
  return fill(store, await query.execute(), limit);
}

const newestPending = prepared((db, { user, now }: { user: Key; now: number }, dialect) =>
  candidates(db, dialect, { user, pendingAt: now }, pageSize),
);

/** The first page with no filter, which is what nearly every list asks for. */
export const readInbox = async (store: Store, user: Key, now: number): Promise<Page> =>
  fill(store, (await newestPending(store.db, store.dialect, { user, now })).rows, pageSize);

export async function countMatching({ db, dialect }: Store, filter: ListFilter): Promise<number> {
  const query = matching(db, dialect, filter).select(sql<number>`count(*)`.as('total'));
  return (await query.executeTakeFirstOrThrow()).total;
}
