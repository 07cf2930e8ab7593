import { type SqlBool, sql } from 'kysely';
import { lastChangeMark, table } from '../requests/conditions.js';
import type { Store } from '../storage/store.js';

/** How far the changes have been read: all marks below `next`, but for those of transactions that were `open`. */
export interface Cursor {
  readonly next: number;
  readonly open: readonly number[];
}

interface Changes {
  readonly cursor: Cursor;
  /** Nothing where they cannot be listed: on the first read, or when there are too many. */
  readonly changed: readonly { readonly id: string; readonly user_key: string }[] | undefined;
}

const mostChanges = 5000;

/**
 * The requests that were made or ended since `from`, on any instance. PostgreSQL commits out of order, so its cursor
 * is a snapshot. LISTEN would be quicker, but does not pass PgBouncer, and NOTIFY makes all commits take turns.
 */
export async function readChanges({ db, dialect }: Store, from: Cursor | undefined): Promise<Changes> {
  const isPostgres = dialect === 'postgres';
  const position = isPostgres ? sql<string>`cast(txid_current_snapshot() as text)` : lastChangeMark;
  const { next = Number.MAX_SAFE_INTEGER, open = [] } = from ?? {};
  // The upper bound hides the marks that a restored dump brings from another server.
  const isNew = isPostgres
    ? sql<SqlBool>`(change_mark >= ${next} and change_mark < txid_snapshot_xmax(txid_current_snapshot()) or change_mark = any(${open}))`
    : sql<SqlBool>`change_mark >= ${next}`;
  const changes = db.selectFrom(table).select(['id', 'user_key']).where(isNew).limit(mostChanges);
  const rows = await db
    .selectFrom(db.selectNoFrom(sql<string | number>`${position}`.as('position')).as('now'))
    .leftJoin(changes.as('changes'), (join) => join.onTrue())
    .select(['position', 'id', 'user_key'])
    .execute();
  const changed = rows.flatMap(({ id, user_key }) => (id && user_key ? [{ id, user_key }] : []));
  const reached = rows[0]?.position ?? 0;
  return {
    cursor: typeof reached === 'string' ? cursorOf(reached) : { next: reached + 1, open: [] },
    changed: from && changed.length < mostChanges ? changed : undefined,
  };
}

/** A snapshot is written `oldest:next:open,open`. */
function cursorOf(snapshot: string): Cursor {
  const [, next, open] = snapshot.split(':');
  return { next: Number(next), open: open ? open.split(',').map(Number) : [] };
}
