import { type SqlBool, sql } from 'kysely';
import type { AuthLevel } from '../engine.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import type { Tap } from './tap.js';

/** A step that was refused while the notification was pending. */
export interface RefusedTry {
  /** Epoch milliseconds. */
  readonly at: number;
  readonly authlevel: AuthLevel;
  readonly reason: string;
  readonly detail?: string | undefined;
}

const mostRefusedTries = 50;

export const whilePending = ({ db }: Store, { notification }: Tap) =>
  db
    .updateTable('stepup_notifications')
    .where('id', '=', notification.id)
    .where(sql<SqlBool>`status = 'ACTIVE'`);

/** Runs a step, and keeps its refusal for the evidence. Past the first 50, refusals are only counted. */
export async function notingRefusal<T>(store: Store, tap: Tap, run: () => Promise<T>): Promise<T> {
  try {
    return await run();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { reason, fields } = error;
    const entry: RefusedTry = {
      at: Date.now(),
      authlevel: tap.action.authlevel,
      reason,
      detail: fields.detail,
    };
    const line = `${JSON.stringify(entry)}\n`;
    await whilePending(store, tap)
      .set({
        refused_tries: sql`refused_tries || case when refused_count < ${sql.lit(mostRefusedTries)} then ${line} else '' end`,
        refused_count: sql`refused_count + 1`,
      })
      .execute();
    throw error;
  }
}

export const readRefusedTries = (column: string): RefusedTry[] =>
  column
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
