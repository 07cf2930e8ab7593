import { sql } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import { poll } from '../runtime/waiting.js';
import type { BaseDb, Database } from './database.js';
import { readErrorMessage } from './outage.js';

/** Clears what deleted rows leave in SQLite's files. No client can do that for PostgreSQL, so there it does nothing. */
export class Scrubber {
  readonly #db: BaseDb | undefined;
  readonly #timeoutMs: number;
  #hasDeletedRowsInLog = false;
  #nextRewrite: Promise<void> | undefined;
  #lastRewrite: Promise<void> = Promise.resolve();

  constructor({ db, dialect }: Database, timeoutMs: number) {
    this.#db = dialect === 'sqlite' ? db : undefined;
    this.#timeoutMs = timeoutMs;
  }

  /** Call it after a deletion. It never rejects: where the log is in use, `retry` empties it later. */
  async emptyLog(): Promise<void> {
    if (!this.#db) return;
    this.#hasDeletedRowsInLog = !(await truncateLog(this.#db).catch(() => false));
  }

  async retry(): Promise<void> {
    if (this.#hasDeletedRowsInLog) await this.emptyLog();
  }

  /**
   * Resolves once no file holds anything of a row that was deleted before the call. `secure_delete` is not enough:
   * when SQLite moves rows between pages, it leaves copies in their unused parts. Calls that overlap share the work.
   */
  async rewriteFile(): Promise<void> {
    const db = this.#db;
    if (!db) return;
    if (!this.#nextRewrite) {
      this.#nextRewrite = this.#lastRewrite.then(() => {
        this.#nextRewrite = undefined;
        return this.#rewrite(db);
      });
      this.#lastRewrite = this.#nextRewrite.catch(() => {});
    }
    return this.#nextRewrite;
  }

  async #rewrite(db: BaseDb): Promise<void> {
    try {
      // The log is emptied first too. While a reader holds it, each call would add a copy of the database to it.
      await this.#waitForEmptyLog(db);
      await sql`vacuum`.execute(db);
      await this.#waitForEmptyLog(db);
    } catch (error) {
      const message = `eraseUser: the rows are deleted, but SQLite's files may still hold them: ${readErrorMessage(error)}. Call eraseUser again.`;
      throw new VerifierError('database-unavailable', message);
    }
  }

  async #waitForEmptyLog(db: BaseDb): Promise<void> {
    if (await poll({ pauseMs: 20, timeoutMs: this.#timeoutMs }, () => truncateLog(db))) return;
    throw new Error(`another connection stayed in a transaction for ${this.#timeoutMs} ms`);
  }
}

/** Resolves false where another connection needs the write-ahead log. */
async function truncateLog(db: BaseDb): Promise<boolean> {
  const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
  return rows[0]?.busy === 0;
}
