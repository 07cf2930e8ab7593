import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { VerifierError } from '../runtime/error.js';
import type { Database, Dialect } from './database.js';
import { messageOf } from './outage.js';

const pollMs = 20;

/** Clears what deleted rows leave in SQLite's files. No client can do that for PostgreSQL, so there it does nothing. */
export class Scrubber {
  readonly #db: Database | undefined;
  readonly #timeoutMs: number;
  #hasDeletedRowsInLog = false;
  #nextRewrite: Promise<void> | undefined;
  #lastRewrite: Promise<void> = Promise.resolve();

  constructor({ db, dialect }: { readonly db: Database; readonly dialect: Dialect }, timeoutMs: number) {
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

  async #rewrite(db: Database): Promise<void> {
    try {
      // First as well, or behind a reader each call would add a copy of the whole database to the log.
      await this.#waitForEmptyLog(db);
      await sql`vacuum`.execute(db);
      await this.#waitForEmptyLog(db);
    } catch (error) {
      const message = `eraseUser: the rows are deleted, but SQLite's files may still hold them: ${messageOf(error)}. Call eraseUser again.`;
      throw new VerifierError('database-unavailable', message);
    }
  }

  async #waitForEmptyLog(db: Database): Promise<void> {
    const deadline = performance.now() + this.#timeoutMs;
    while (!(await truncateLog(db))) {
      if (performance.now() > deadline)
        throw new Error(`another connection stayed in a transaction for ${this.#timeoutMs} ms`);
      await sleep(pollMs);
    }
  }
}

/** Resolves false where another connection needs the write-ahead log. */
async function truncateLog(db: Database): Promise<boolean> {
  const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
  return rows[0]?.busy === 0;
}
