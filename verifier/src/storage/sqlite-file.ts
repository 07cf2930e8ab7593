import { accessSync, closeSync, constants, existsSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DatabaseSyncInstance } from '@photostructure/sqlite';
import type { Log } from '../runtime/log.js';
import { readErrorMessage } from './outage.js';

// SQLite's errors are told apart by their fixed texts, because the binding gives no code with an error from `all`.

const isBusy = (error: unknown): boolean => /^database is locked/.test(readErrorMessage(error));

export const isSqliteOutage = (error: unknown): boolean =>
  /^(database is locked|database or disk is full|disk I\/O error|attempt to write a readonly|unable to open|locking protocol|out of memory|database disk image)/.test(
    readErrorMessage(error),
  );

/** Tries again while another connection holds the lock. SQLite's own busy timeout would block the host's thread. */
export async function retryWhileLocked<T>(deadline: number, attempt: () => T | Promise<T>): Promise<T> {
  for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs + 1, 20)) {
    try {
      return await attempt();
    } catch (error) {
      if (!isBusy(error) || performance.now() >= deadline) throw error;
      await sleep(pauseMs);
    }
  }
}

function prepareFile(path: string): void {
  if (!existsSync(path)) {
    mkdirSync(dirname(path), { recursive: true });
    closeSync(openSync(path, 'a', 0o600));
  }
  // Before SQLite opens it, or the log that it makes would be read-only too, and stay so once the file is mended.
  accessSync(path, constants.R_OK | constants.W_OK);
}

/** SQLite quietly opens for reading what it cannot write. */
function assertWritable(db: DatabaseSyncInstance): void {
  try {
    db.exec('begin; pragma user_version = 0');
  } catch (error) {
    if (!isBusy(error)) throw error;
  } finally {
    if (db.isTransaction) db.exec('rollback');
  }
}

export async function openFile(path: string, timeoutMs: number): Promise<DatabaseSyncInstance> {
  // An ESM bundle would hoist a static import, and then need this package on PostgreSQL too.
  const { DatabaseSync } = await import('@photostructure/sqlite');
  if (path !== ':memory:') prepareFile(path);
  const db = new DatabaseSync(path);
  try {
    // FULL syncs every commit before it is acknowledged; secure_delete overwrites a deleted template.
    await retryWhileLocked(performance.now() + timeoutMs, () =>
      db.exec('pragma journal_mode = wal; pragma synchronous = full; pragma secure_delete = on'),
    );
    assertWritable(db);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

function emptyLog(db: DatabaseSyncInstance): void {
  const { log, checkpointed } = db.prepare('pragma wal_checkpoint(truncate)').get();
  if (checkpointed < log || log < 0) throw new Error('database is locked');
}

/**
 * Leaves everything in the one file. SQLite would do so itself, but the binding closes a connection only once its
 * statements are collected as garbage.
 */
export async function closeFile(db: DatabaseSyncInstance, log: Log): Promise<void> {
  try {
    // Leaving WAL mode removes the log and frees every lock. Only the file's last connection can.
    db.exec('pragma journal_mode = delete; pragma journal_mode = wal');
  } catch {
    await retryWhileLocked(performance.now() + 500, () => emptyLog(db)).catch((error) =>
      log({ level: 'warn', event: 'checkpoint-incomplete', error: readErrorMessage(error) }),
    );
  } finally {
    db.close();
  }
}
