import { sql } from 'kysely';
import { type Database, withTables } from '../storage/database.js';
import { hashToKey } from '../storage/key.js';
import { isOneOf } from '../storage/sql.js';
import { isActive, notificationsTable, type RequestTables, selectRequests } from './table.js';

// An inbox is the set of requests that one user can answer now. Its version changes whenever that set does.

/** Keeps a sum of times well inside a safe integer. */
const modulus = 1_000_003;

/**
 * A request joins a user's pending set once and leaves it once, so any change alters the count or the newest id.
 * The sum reveals an older request whose commit came late.
 */
const hashVersion = (count: number, newest: string, sum: number) =>
  hashToKey(`${count} ${newest} ${sum}`).slice(0, 22);

/** `pending` is the whole inbox, newest first. */
export const computeVersion = (pending: readonly { id: string; expires_at: number }[]): string =>
  hashVersion(
    pending.length,
    pending[0]?.id ?? '',
    pending.reduce((sum, { expires_at }) => sum + (expires_at % modulus), 0),
  );

export const emptyInbox = { version: computeVersion([]), count: 0, until: Number.POSITIVE_INFINITY };

/** One query for any number of users. It leaves out those with nothing pending. */
export async function readInboxes(database: Database, users: readonly string[], now: number) {
  const sets = selectRequests(database)
    .select([
      'user_key',
      sql<number>`count(*)`.as('count'),
      sql<number>`max(seq)`.as('newest'),
      sql<number>`cast(sum(expires_at % ${sql.lit(modulus)}) as bigint)`.as('sum'),
      sql<number>`min(expires_at)`.as('until'),
    ])
    .where(isOneOf(database, 'user_key', users))
    .where(isActive)
    .where('expires_at', '>', now)
    .groupBy('user_key');
  const rows = await withTables<RequestTables>(database)
    .selectFrom(sets.as('sets'))
    .innerJoin(notificationsTable, 'seq', 'sets.newest')
    .select(['sets.user_key', 'count', 'sum', 'until', 'id'])
    .execute();
  return new Map<string, typeof emptyInbox>(
    rows.map(({ user_key, count, sum, until, id }) => [
      user_key,
      { version: hashVersion(count, id, sum), count, until },
    ]),
  );
}
