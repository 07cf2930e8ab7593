import type { Key } from '../storage/key.js';

export interface CountsTable {
  user_key: Key;
  method: string;
  failures: number;
  /** Checks that began and have no result yet. */
  pending: number;
  /** When those count as failures, because their instance has died. */
  pending_until: number;
  locked_until: number;
}

export interface LockTables {
  stepup_tallies: CountsTable;
}
