import { type Expression, type Kysely, type SelectQueryBuilder, type SqlBool, sql } from 'kysely';
import { poll } from '../runtime/waiting.js';
import { type Database, withTables } from './database.js';
import { hasRows, isOneOf, lockBatch } from './sql.js';

type AnyTables = Record<string, Record<string, unknown>>;

/** Which columns of a table make it a queue. */
interface QueueTable<Column extends string> {
  readonly table: string;
  readonly primaryKey: string;
  /** The column by which callers name a job. */
  readonly id: Column;
  /** When the job may next be claimed. It is null where the row holds no job. */
  readonly dueAt: string;
  /** How often the job has been claimed. */
  readonly tries: Column;
  /** What a claim reads. */
  readonly columns: readonly Column[];
}

/**
 * Jobs that any instance may run, each at least once. A claim is a lease: it only postpones the job, which falls
 * due again by itself if the instance dies.
 */
export class LeasedQueue<Row> {
  readonly #database: Database;
  readonly #db: Kysely<AnyTables>;
  readonly #queue: QueueTable<string>;
  readonly #running = new Set<Promise<unknown>>();

  constructor(database: Database, queue: QueueTable<keyof Row & string>) {
    this.#database = database;
    this.#db = withTables(database);
    this.#queue = queue;
  }

  hasDue(filter: Expression<SqlBool>, now: number): Promise<boolean> {
    return hasRows(this.#selectDue(filter, now));
  }

  /** Leases up to `count` jobs, those that have been due for longest first. */
  async claim(filter: Expression<SqlBool>, now: number, until: number, count: number): Promise<Row[]> {
    const { tries, columns } = this.#queue;
    const lease = this.#lease(this.#selectDue(filter, now), count, until);
    const counted = lease.set(tries, sql`${sql.raw(tries)} + 1`);
    return (await counted.returning(columns).execute()) as Row[];
  }

  /** Keeps other instances from the jobs that are still running here. */
  async extend(ids: readonly string[], until: number): Promise<void> {
    const { id, dueAt } = this.#queue;
    const running = this.#select(isOneOf(this.#database, id, ids)).where(dueAt, '<', until);
    await this.#lease(running, ids.length, until).execute();
  }

  async finish(id: string, changes: Partial<Row>): Promise<void> {
    await this.#update(id, null, changes).execute();
  }

  /** Without `retryAt` the job is given up. Nothing changes where another instance has claimed or finished it since. */
  async fail(id: string, tries: number, retryAt: number | null, changes: Partial<Row> = {}): Promise<void> {
    // Written so that it matches no partial index, which PostgreSQL might scan instead of looking up the id.
    const isUnfinished = sql<SqlBool>`coalesce(${sql.ref(this.#queue.dueAt)}, -1) >= 0`;
    await this.#update(id, retryAt, changes)
      .where(this.#queue.tries, '=', tries)
      .where(isUnfinished)
      .execute();
  }

  /** Marks a claim or a try as running on this instance, so that `drain` waits for it. */
  track<T>(work: Promise<T>): Promise<T> {
    const forget = () => this.#running.delete(work);
    this.#running.add(work);
    work.then(forget, forget);
    return work;
  }

  /**
   * Resolves once each job that is running here, or is due now, has had a try or is another instance's. It does not
   * follow the jobs that fall due later, so it also ends under a steady load.
   */
  async drain(
    buildFilter: () => Expression<SqlBool>,
    startDue: () => Promise<void>,
    signal: AbortSignal,
  ): Promise<void> {
    const now = Date.now();
    try {
      await poll({ pauseMs: 1, maxPauseMs: 50, timeoutMs: Number.POSITIVE_INFINITY }, async () => {
        if (signal.aborted || !(await this.hasDue(buildFilter(), now))) return true;
        await startDue();
        await Promise.allSettled(this.#running);
        return false;
      });
    } finally {
      // The first wait covers a claim that is under way, and the second the tries that it starts.
      await Promise.allSettled(this.#running);
      await Promise.allSettled(this.#running);
    }
  }

  #select(filter: Expression<SqlBool>) {
    return this.#db.selectFrom(this.#queue.table).select(this.#queue.primaryKey).where(filter);
  }

  #selectDue(filter: Expression<SqlBool>, now: number) {
    return this.#select(filter).where(this.#queue.dueAt, '<=', now).orderBy(this.#queue.dueAt);
  }

  #lease<Key>(jobs: SelectQueryBuilder<AnyTables, string, Key>, count: number, until: number) {
    const { table, primaryKey, dueAt } = this.#queue;
    return this.#db
      .updateTable(table)
      .set(dueAt, until)
      .where(primaryKey, 'in', lockBatch(this.#database, jobs, count));
  }

  #update(jobId: string, nextDueAt: number | null, changes: object) {
    const { table, id, dueAt } = this.#queue;
    return this.#db
      .updateTable(table)
      .set({ ...changes, [dueAt]: nextDueAt })
      .where(id, '=', jobId);
  }
}
