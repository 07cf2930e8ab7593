import { setImmediate as afterPendingIo } from 'node:timers/promises';
import type { DatabaseSyncInstance, StatementSyncInstance } from '@photostructure/sqlite';
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type Dialect as KyselyDialect,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import { Mutex } from './mutex.js';
import { type DriverOptions, Outage, reportOutage } from './outage.js';
import { closeFile, isSqliteOutage, openFile, retryWhileLocked } from './sqlite-file.js';

type Result = QueryResult<never>;
type Settled = { result: Result } | { error: unknown };

const maxStatements = 500;

/** A read needs no transaction, and a vacuum or a checkpoint cannot run in one. */
const skipsWriteBatch = ({ query, sql }: CompiledQuery) =>
  query.kind === 'SelectQueryNode' || /^\s*(select|vacuum|pragma wal_checkpoint)\b/i.test(sql);

/**
 * Kysely on one SQLite connection. Writes that arrive together share a commit, because the sync to disk is most of
 * a write's cost and blocks the thread. No caller hears a result before that commit.
 */
class SqliteDriver implements Driver {
  readonly #db: DatabaseSyncInstance;
  readonly #options: DriverOptions;
  readonly #statements = new Map<string, { statement: StatementSyncInstance; returnsRows: boolean }>();
  /** Guards the use of the connection. */
  readonly #connectionMutex = new Mutex();
  /** Queues for the file's write lock. Only the first in the queue retries it, and reads pass in between. */
  readonly #writerMutex = new Mutex();
  /** The connections that are inside a transaction, each with the function that unlocks the mutex. */
  readonly #transactions = new Map<DatabaseConnection, () => void>();
  #group: { queries: CompiledQuery[]; results: Promise<Settled[]> } | undefined;

  constructor(db: DatabaseSyncInstance, options: DriverOptions) {
    this.#db = db;
    this.#options = options;
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    const connection: DatabaseConnection = {
      executeQuery: (query) =>
        this.#reportingOutage(() => {
          if (!this.#transactions.has(connection))
            return skipsWriteBatch(query) ? this.#runAlone(query) : this.#write(query);
          // Or a statement after a fault that ended the transaction would be committed alone.
          if (!this.#db.isTransaction) throw new Error('SQLite has rolled the transaction back.');
          return this.#run(query);
        }),
      streamQuery() {
        throw new Error('No query of the verifier streams.');
      },
    };
    return connection;
  }

  async beginTransaction(connection: DatabaseConnection): Promise<void> {
    this.#transactions.set(connection, await this.#reportingOutage(() => this.#begin()));
  }

  commitTransaction(): Promise<void> {
    return this.#reportingOutage(() => this.#db.exec('commit'));
  }

  async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.#transactions.has(connection)) this.#rollBack();
  }

  async releaseConnection(connection: DatabaseConnection): Promise<void> {
    this.#transactions.get(connection)?.();
    this.#transactions.delete(connection);
  }

  destroy(): Promise<void> {
    return this.#connectionMutex.run(() => {
      this.#statements.clear();
      return closeFile(this.#db, this.#options.log);
    });
  }

  async #reportingOutage<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!this.#db.isOpen) throw new Outage('The verifier is closed.');
      throw isSqliteOutage(error) ? reportOutage(this.#options.log, error) : error;
    }
  }

  #deadline(): number {
    return performance.now() + this.#options.timeoutMs();
  }

  #runAlone(query: CompiledQuery): Promise<Result> {
    return retryWhileLocked(this.#deadline(), () => this.#connectionMutex.run(() => this.#run(query)));
  }

  async #write(query: CompiledQuery): Promise<Result> {
    if (!this.#group) {
      const queries: CompiledQuery[] = [];
      const results = afterPendingIo().then(() => {
        this.#group = undefined;
        return this.#commitTogether(queries);
      });
      this.#group = { queries, results };
    }
    const place = this.#group.queries.push(query) - 1;
    const settled = (await this.#group.results)[place] as Settled;
    if ('error' in settled) throw settled.error;
    return settled.result;
  }

  async #commitTogether(queries: readonly CompiledQuery[]): Promise<Settled[]> {
    const unlock = await this.#begin();
    try {
      const results = queries.map((query) => {
        try {
          return { result: this.#run(query) };
        } catch (error) {
          // SQLite undoes a failed statement alone, except after faults such as a full disk.
          if (this.#db.isTransaction) return { error };
          throw error;
        }
      });
      this.#db.exec('commit');
      return results;
    } catch (error) {
      this.#rollBack();
      throw error;
    } finally {
      unlock();
    }
  }

  /** Takes the write lock and the connection, and resolves the function that gives the connection back. */
  #begin(): Promise<() => void> {
    const deadline = this.#deadline();
    return this.#writerMutex.run(() =>
      retryWhileLocked(deadline, async () => {
        const unlock = await this.#connectionMutex.lock();
        try {
          // A deferred transaction that reads first fails for good when another process has written.
          this.#db.exec('begin immediate');
          return unlock;
        } catch (error) {
          unlock();
          throw error;
        }
      }),
    );
  }

  #rollBack(): void {
    if (this.#db.isOpen && this.#db.isTransaction) this.#db.exec('rollback');
  }

  #run({ sql, parameters }: CompiledQuery): Result {
    const { statement, returnsRows } = this.#statements.get(sql) ?? this.#prepare(sql);
    if (returnsRows) return { rows: statement.all(...parameters) as never[] };
    return { rows: [], numAffectedRows: BigInt(statement.run(...parameters).changes) };
  }

  #prepare(sql: string) {
    // Values are always bound, but each length of a list makes a text of its own.
    if (this.#statements.size >= maxStatements) this.#statements.clear();
    const statement = this.#db.prepare(sql);
    const prepared = { statement, returnsRows: statement.columns().length > 0 };
    this.#statements.set(sql, prepared);
    return prepared;
  }
}

export async function openSqliteDialect(path: string, options: DriverOptions): Promise<KyselyDialect> {
  const db = await openFile(path, options.timeoutMs());
  return {
    createDriver: () => new SqliteDriver(db, options),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
  };
}
