import { type SqlBool, sql } from 'kysely';
import { lastChangeMark, selectRequests } from '../requests/table.js';
import type { Database } from '../storage/database.js';
import { isOneOf } from '../storage/sql.js';
import type { TopicState } from './waiters.js';

/** How far the changes have been read: all marks below `next`, but for those of transactions that were `open`. */
export interface Cursor {
  readonly next: number;
  readonly open: readonly number[];
}

interface Changes {
  readonly cursor: Cursor;
  /** Undefined where they cannot be listed: on the first read, or when there are too many. */
  readonly changed: readonly { readonly id: string; readonly user_key: string }[] | undefined;
}

const maxChanges = 5000;

/**
 * Reads the requests that were made or ended since `from`, on any instance. PostgreSQL commits out of order, so its cursor
 * is a snapshot. LISTEN would be quicker, but does not pass PgBouncer, and NOTIFY makes all commits take turns.
 */
export async function readChanges(database: Database, from: Cursor | undefined): Promise<Changes> {
  const isPostgres = database.dialect === 'postgres';
  const position = isPostgres ? sql<string>`cast(txid_current_snapshot() as text)` : lastChangeMark;
  const { next = Number.MAX_SAFE_INTEGER, open = [] } = from ?? {};
  // The upper bound hides the marks that a restored dump brings from another server.
  const isNew = isPostgres
    ? sql<SqlBool>`(change_mark >= ${next} and change_mark < txid_snapshot_xmax(txid_current_snapshot()) or change_mark = any(${open}))`
    : sql<SqlBool>`change_mark >= ${next}`;
  const changes = selectRequests(database).select(['id', 'user_key']).where(isNew).limit(maxChanges);
  const { db } = database;
  const rows = await db
    .selectFrom(db.selectNoFrom(sql<string | number>`${position}`.as('position')).as('now'))
    .leftJoin(changes.as('changes'), (join) => join.onTrue())
    .select(['position', 'id', 'user_key'])
    .execute();
  const changed = rows.flatMap(({ id, user_key }) => (id && user_key ? [{ id, user_key }] : []));
  const reached = rows[0]?.position ?? 0;
  return {
    cursor: typeof reached === 'string' ? parseSnapshot(reached) : { next: reached + 1, open: [] },
    changed: from && changed.length < maxChanges ? changed : undefined,
  };
}

/** A snapshot is written `oldest:next:open,open`. */
function parseSnapshot(snapshot: string): Cursor {
  const [, next, open] = snapshot.split(':');
  return { next: Number(next), open: open ? open.split(',').map(Number) : [] };
}

export const pendingVersion = 'pending';
export const endedRequest: TopicState = { version: 'ended', until: Number.POSITIVE_INFINITY };

/** One query for any number of requests. It leaves out those that have ended. */
export async function readRequests(database: Database, ids: readonly string[], now: number) {
  const rows = await selectRequests(database)
    .select(['id', 'status', 'expires_at'])
    .where(isOneOf(database, 'id', ids))
    .execute();
  return new Map<string, TopicState>(
    rows
      .filter(({ status, expires_at }) => status === 'ACTIVE' && expires_at > now)
      .map(({ id, expires_at }) => [id, { version: pendingVersion, until: expires_at }]),
  );
}
