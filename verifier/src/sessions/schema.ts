import type { Key } from '../storage/key.js';

/** Faces that a vendor has still to delete. No row names a user, so it can outlive `eraseUser`. */
export interface ErasuresTable {
  face_id: string;
  provider_key: Key;
  due_at: number;
  tries: number;
}

export type SessionTables = { stepup_erasures: ErasuresTable };
