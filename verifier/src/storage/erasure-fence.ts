import { type Insertable, type Kysely, type SqlBool, sql } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import { poll } from '../runtime/waiting.js';
import type { BaseDb, Database } from './database.js';
import { hashToKey, type Key } from './key.js';

// An erasure leaves a mark, which says when it ran. Every insert of a row that names a user carries the condition
// that no mark of that user is as new as the work. A mark is a ticket, so every release prunes it when it expires.

const markLifetimeMs = 86_400_000;

/** No token's hash has a colon, so no ticket can take a mark's place. */
const hashMark = (user: Key) => `erased:${hashToKey(user)}` as Key;

export class UserErased extends Refusal {
  constructor() {
    super('refused', "The user's data was erased while this request was in progress.", {
      detail: 'user-erased',
    });
  }
}

/** For background work, which has nobody to tell. */
export function ignoreUserErased(error: unknown): undefined {
  if (!(error instanceof UserErased)) throw error;
}

/** The values that `hasNoMark` binds. */
export interface MarkValues {
  readonly markHash: Key;
  readonly markExpiry: number;
}

export const hasNoMark = ({ markHash, markExpiry }: MarkValues) =>
  sql<SqlBool>`not exists (select 1 from stepup_tickets where hash = ${markHash} and expires_at >= ${markExpiry})`;

/** Keeps one piece of work from storing anything about a user who was erased since it began, on any instance. */
export class ErasureFence {
  readonly #startedAt: number;

  constructor(startedAt: number) {
    this.#startedAt = startedAt;
  }

  markValues(user: Key): MarkValues {
    const markExpiry = this.#startedAt + markLifetimeMs;
    // The mark that would have stopped it may have been pruned.
    if (markExpiry <= Date.now()) throw new Problem('unavailable', 'The request began more than a day ago.');
    return { markHash: hashMark(user), markExpiry };
  }

  allows(user: Key) {
    return hasNoMark(this.markValues(user));
  }

  /** Builds an insert that adds nothing where the row's user was erased. Its table must be in `eraseUser`'s list. */
  insert<Tables, Table extends keyof Tables & string>(
    db: Kysely<Tables>,
    table: Table,
    row: Insertable<Tables[Table]> & { readonly user_key: Key },
  ) {
    return db
      .insertInto(table)
      .columns(Object.keys(row) as (keyof Tables[Table] & string)[])
      .expression(sql`select ${sql.join(Object.values(row))} where ${this.allows(row.user_key)}`);
  }

  /** Tells why an insert added nothing, where it could also have met a conflict or a limit. */
  async isErased(db: BaseDb, user: Key): Promise<boolean> {
    const query = db.selectNoFrom(sql`1`.as('allowed')).where(this.allows(user));
    return !(await query.executeTakeFirst());
  }
}

/** Once it resolves, no work that began before the call can add a row for this user to any of `tables`. */
export async function markErased(
  { db, dialect }: Database,
  user: Key,
  tables: readonly string[],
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
  if (dialect === 'postgres') await waitForWriters(db, tables, timeoutMs);
}

/**
 * A statement whose snapshot is older than the mark cannot see it, and may commit later. PostgreSQL locks a table
 * before it takes that snapshot, so each such transaction is listed here. Waiting for them blocks nobody.
 */
async function waitForWriters(db: BaseDb, tables: readonly string[], timeoutMs: number): Promise<void> {
  const writers = sql<{ id: string }>`select virtualtransaction as id from pg_locks
    where mode = 'RowExclusiveLock' and granted
      and database = (select oid from pg_database where datname = current_database())
      and relation = any(cast(${tables} as regclass[]))`;
  const listWriters = async () => (await writers.execute(db)).rows.map(({ id }) => id);
  const earlier = new Set(await listWriters());
  const haveEnded = async () => !(await listWriters()).some((id) => earlier.has(id));
  if (earlier.size === 0 || (await poll({ pauseMs: 10, timeoutMs }, haveEnded))) return;
  const message = `eraseUser: a transaction that writes to the verifier's tables did not end in ${timeoutMs} ms. Call eraseUser again.`;
  throw new VerifierError('database-unavailable', message);
}
