import type { User } from '../http/route.js';
import { proofPurpose } from '../locks/lockout.js';
import { Emitter } from '../runtime/emitter.js';
import type { Log } from '../runtime/log.js';
import type { Key } from '../storage/key.js';
import type { Scrubber } from '../storage/scrubber.js';
import type { Store } from '../storage/store.js';
import { type CredentialSelector, deleteCredential, type StoredCredential } from './table.js';

/** Deletes credentials, with all that depends on them. */
export class Revocations {
  /** Inside the transaction that deletes a credential. */
  readonly deleting = new Emitter<{ transaction: Store; user: Key; credential: StoredCredential }>();
  /** After the commit that deleted a face. A listener must not reject, since the deletion stands. */
  readonly faceDeleted = new Emitter<StoredCredential>();
  readonly #log: Log;
  readonly #scrubber: Scrubber;

  constructor(log: Log, scrubber: Scrubber) {
    this.#log = log;
    this.#scrubber = scrubber;
  }

  /** Resolves whether the user had such a credential. */
  async revoke(store: Store, user: User, which: CredentialSelector): Promise<boolean> {
    const deleted = await store.transaction((transaction) => this.delete(transaction, user.key, which));
    if (!deleted) return false;
    this.#log({ level: 'info', event: 'revoked', userId: user.id, credentialId: deleted.id });
    await this.eraseCopies(deleted);
    return true;
  }

  /** Deletes a credential with its unused proofs. Call `eraseCopies` after the commit. */
  async delete(transaction: Store, user: Key, which: CredentialSelector) {
    const credential = await deleteCredential(transaction, user, which);
    if (!credential) return undefined;
    await transaction.tickets.discard(proofPurpose, user, credential.id);
    await this.deleting.emit({ transaction, user, credential });
    return credential;
  }

  /** Erases what remains of a deleted face outside the tables. It never rejects. */
  async eraseCopies(deleted: StoredCredential): Promise<void> {
    if (deleted.kind !== 'face') return;
    await this.#scrubber.emptyLog();
    await this.faceDeleted.emit(deleted);
  }
}
