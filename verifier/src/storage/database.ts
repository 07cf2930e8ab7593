import type { Kysely } from 'kysely';
import type { DeliveryTables } from '../delivery/schema.js';
import type { EnrolmentTables } from '../enrolment/schema.js';
import type { LockTables } from '../locks/schema.js';
import type { ProofTables } from '../proofs/schema.js';
import type { RequestTables } from '../requests/schema.js';

/** Times are epoch milliseconds. Outside text is stored only as a `Key` or inside JSON. */
export type Tables = RequestTables &
  DeliveryTables &
  ProofTables &
  EnrolmentTables &
  LockTables & { stepup_migrations: { version: number; applied_at: number } };

export type Database = Kysely<Tables>;

export type Dialect = 'sqlite' | 'postgres';
