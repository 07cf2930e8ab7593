import type { Key } from '../storage/key.js';

/** What one enterprise has lately pushed to one person. */
export interface FloodsTable {
  user_key: Key;
  enterprise_key: Key;
  /** JSON: for each request pushed since the last answer, the time of its last try. */
  pushes: string;
  muted_until: number;
  /** When the row no longer holds anything back. */
  expires_at: number;
}

export interface DeliveryTables {
  stepup_floods: FloodsTable;
}
