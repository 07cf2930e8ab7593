import { setTimeout as sleep } from 'node:timers/promises';
import { type Insertable, type SqlBool, sql } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import type { Database, Dialect, Tables } from './database.js';
import { hashOf, type Key } from './key.js';

// An erasure leaves a mark, which says when it ran. Every insert of a row that names a user carries the condition
// that no mark of that user is as new as the work. A mark is a ticket, so every release prunes it when it expires.

/** Every table with a `user_key`. */
const userTables = [
  'stepup_notifications',
  'stepup_tickets',
  'stepup_credentials',
  'stepup_tallies',
  'stepup_floods',
] as const;

const markLifetimeMs = 86_400_000;
const pollMs = 10;

/** No token's hash has a colon, so no ticket can take a mark's place. */
const hashMark = (user: Key) => `erased:${hashOf(user)}` as Key;

export class UserErased extends Refusal {
  constructor() {
    super('refused', "The user's data was erased while this request was in progress.", {
      detail: 'user-erased',
    });
  }
}

/** For an insert that returns a row unless the fence stopped it. */
export const userErased = () => new UserErased();

/** For background work, which has nobody to tell. */
export function ignoreUserErased(error: unknown): undefined {
  if (!(error instanceof UserErased)) throw error;
}

/** What `hasNoMark` binds. */
export interface MarkValues {
  readonly markHash: Key;
  readonly markExpiry: number;
}

export const hasNoMark = ({ markHash, markExpiry }: MarkValues) =>
  sql<SqlBool>`not exists (select 1 from stepup_tickets where hash = ${markHash} and expires_at >= ${markExpiry})`;

/** Keeps one piece of work from storing anything about a user who was erased since it began, on any instance. */
export class ErasureFence {
  readonly #startedAt: number | undefined;

  /** Without `startedAt`, each statement is a piece of work of its own. */
  constructor(startedAt?: number) {
    this.#startedAt = startedAt;
  }

  markValues(user: Key): MarkValues {
    const markExpiry = (this.#startedAt ?? Date.now()) + markLifetimeMs;
    // The mark that would have stopped it may have been pruned.
    if (markExpiry <= Date.now()) throw new Problem('unavailable', 'The request began more than a day ago.');
    return { markHash: hashMark(user), markExpiry };
  }

  allows(user: Key) {
    return hasNoMark(this.markValues(user));
  }

  /** Builds an insert that adds nothing where the row's user was erased. */
  insert<Table extends (typeof userTables)[number]>(
    db: Database,
    table: Table,
    row: Insertable<Tables[Table]> & { readonly user_key: Key },
  ) {
    return db
      .insertInto(table)
      .columns(Object.keys(row) as (keyof Tables[Table] & string)[])
      .expression(sql`select ${sql.join(Object.values(row))} where ${this.allows(row.user_key)}`);
  }

  /** Tells why an insert added nothing, where it could also have met a conflict or a limit. */
  async isErased(db: Database, user: Key): Promise<boolean> {
    const query = db.selectNoFrom(sql`1`.as('allowed')).where(this.allows(user));
    return !(await query.executeTakeFirst());
  }
}

/** Once it resolves, no work that began before the call can add a row for this user. */
export async function markErased(
  { db, dialect }: { readonly db: Database; readonly dialect: Dialect },
  user: Key,
  timeoutMs: number,
): Promise<void> {
  const [hash, expires_at, nobody] = [hashMark(user), Date.now() + markLifetimeMs, '' as Key];
  await db
    .insertInto('stepup_tickets')
    .values({ hash, purpose: 'erasure-mark', user_key: nobody, subject: nobody, data: '{}', expires_at })
    .onConflict((conflict) =>
      conflict.column('hash').doUpdateSet({ expires_at }).where('stepup_tickets.expires_at', '<', expires_at),
    )
    .execute();
  if (dialect === 'postgres') await waitForWriters(db, timeoutMs);
}

/**
 * A statement whose snapshot is older than the mark cannot see it, and may commit later. PostgreSQL locks a table
 * before it takes that snapshot, so each such transaction is listed here. Waiting for them blocks nobody.
 */
async function waitForWriters(db: Database, timeoutMs: number): Promise<void> {
  const writers = sql<{ id: string }>`select virtualtransaction as id from pg_locks
    where mode = 'RowExclusiveLock' and granted
      and database = (select oid from pg_database where datname = current_database())
      and relation = any(cast(${userTables} as regclass[]))`;
  const listWriters = async () => (await writers.execute(db)).rows.map(({ id }) => id);
  const deadline = performance.now() + timeoutMs;
  const earlier = new Set(await listWriters());
  for (let isWaiting = earlier.size > 0; isWaiting; ) {
    if (performance.now() > deadline) {
      const message = `eraseUser: a transaction that writes to the verifier's tables did not end in ${timeoutMs} ms. Call eraseUser again.`;
      throw new VerifierError('database-unavailable', message);
    }
    await sleep(pollMs);
    isWaiting = (await listWriters()).some((id) => earlier.has(id));
  }
}
