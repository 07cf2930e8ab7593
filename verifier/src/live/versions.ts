import { sql } from 'kysely';
import { isActive, isOneOf, table } from '../requests/conditions.js';
import { hashOf } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import type { State } from './waiters.js';

/** Keeps a sum of times well inside a safe integer. */
const modulus = 1_000_003;

/**
 * A request joins a user's pending set once and leaves it once, so any change alters the count or the newest id.
 * The sum tells of an older request whose commit came late.
 */
const digest = (count: number, newest: string, sum: number) =>
  hashOf(`${count} ${newest} ${sum}`).slice(0, 22);

/** Of a user's whole pending set, newest first. */
export const versionOf = (pending: readonly { id: string; expires_at: number }[]): string =>
  digest(
    pending.length,
    pending[0]?.id ?? '',
    pending.reduce((sum, { expires_at }) => sum + (expires_at % modulus), 0),
  );

export const emptyInbox = { version: versionOf([]), count: 0, until: Number.POSITIVE_INFINITY };

/** One query for any number of users. It leaves out those with nothing pending. */
export async function readInboxes({ db, dialect }: Store, users: readonly string[], now: number) {
  const sets = db
    .selectFrom(table)
    .select([
      'user_key',
      sql<number>`count(*)`.as('count'),
      sql<number>`max(seq)`.as('newest'),
      sql<number>`cast(sum(expires_at % ${sql.lit(modulus)}) as bigint)`.as('sum'),
      sql<number>`min(expires_at)`.as('until'),
    ])
    .where(isOneOf('user_key', users, dialect))
    .where(isActive)
    .where('expires_at', '>', now)
    .groupBy('user_key');
  const rows = await db
    .selectFrom(sets.as('sets'))
    .innerJoin(table, 'seq', 'sets.newest')
    .select(['sets.user_key', 'count', 'sum', 'until', 'id'])
    .execute();
  return new Map<string, State & { count: number }>(
    rows.map(({ user_key, count, sum, until, id }) => [
      user_key,
      { version: digest(count, id, sum), count, until },
    ]),
  );
}

export const pendingVersion = 'pending';
export const endedRequest: State = { version: 'ended', until: Number.POSITIVE_INFINITY };

/** One query for any number of requests. It leaves out those that have ended. */
export async function readRequests({ db, dialect }: Store, ids: readonly string[], now: number) {
  const rows = await db
    .selectFrom(table)
    .select(['id', 'status', 'expires_at'])
    .where(isOneOf('id', ids, dialect))
    .execute();
  return new Map<string, State>(
    rows
      .filter(({ status, expires_at }) => status === 'ACTIVE' && expires_at > now)
      .map(({ id, expires_at }) => [id, { version: pendingVersion, until: expires_at }]),
  );
}
