import type { Key } from '../storage/key.js';
import type { CredentialKind } from './types.js';

export interface CredentialsTable {
  id: string;
  user_key: Key;
  kind: CredentialKind;
  /** Makes a second enrolment of the same thing visible. */
  fingerprint: Key;
  /** JSON of the name and the public key or encrypted template. */
  data: string;
  sign_count: number;
  created_at: number;
  last_used_at: number | null;
}

export interface EnrolmentTables {
  stepup_credentials: CredentialsTable;
}
