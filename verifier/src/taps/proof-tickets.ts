import { sql } from 'kysely';
import { markUsed, type UseValues, updateLastUse } from '../credentials/table.js';
import { proofPurpose } from '../locks/lockout.js';
import { UserErased } from '../storage/erasure-fence.js';
import { prepared } from '../storage/sql.js';
import type { Store } from '../storage/store.js';
import { type Binding, createToken, insertTicket, type TicketRow, ticketKind } from '../storage/tickets.js';
import type { Proof } from './evidence.js';

export const proofTickets = ticketKind<Proof>(proofPurpose);

/** A proof that is about to be stored. */
export interface NewProof {
  readonly binding: Binding;
  readonly data: Proof;
  readonly expiresAt: number;
}

/** Resolves the proof's token. */
export const storeProof = (store: Store, { binding, data, expiresAt }: NewProof) =>
  store.tickets.issue(proofTickets, binding, data, expiresAt);

const updateAndInsert = prepared((database, values: UseValues & TicketRow) => {
  const withUse = database.db.with('used', () => updateLastUse(database, values).returning('id'));
  return insertTicket(withUse, values, sql`exists (select 1 from used)`);
});

/**
 * Marks a credential as used and stores its proof, or resolves nothing where the credential has changed. Its row stays
 * locked until the commit, so a revocation either comes first or voids the proof.
 */
export async function storeProofWithUse(store: Store, proof: NewProof, use: UseValues) {
  if (store.dialect === 'sqlite') {
    // SQLite cannot write to two tables in one statement.
    const write = async (transaction: Store) =>
      (await markUsed(transaction, use)) ? storeProof(transaction, proof) : undefined;
    return store.db.isTransaction ? write(store) : store.transaction(write);
  }
  const { binding, data, expiresAt } = proof;
  const token = createToken();
  const row = store.tickets.buildRow(proofTickets, binding, token, data, expiresAt);
  if ((await updateAndInsert(store, { ...use, ...row })).numAffectedRows) return token;
  if (await store.fence.isErased(store.db, binding.user)) throw new UserErased();
  return undefined;
}
