import { listCredentials, type StoredCredential } from '../credentials/table.js';
import type { User } from '../http/route.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';

/** A signature is tried against each of these. The face does not count. */
const maxKeys = 20;

const lastActiveAt = ({ lastUsedAt, createdAt }: StoredCredential) => lastUsedAt ?? createdAt;

export async function assertRoomForKeys(store: Store, user: User, count = 1): Promise<void> {
  const keys = (await listCredentials(store, user.key)).filter(({ kind }) => kind !== 'face');
  if (count === 0 || keys.length + count <= maxKeys) return;
  // A key whose device is gone looks like one that is seldom used, so only the person or the host may choose.
  const idlest = keys.reduce((found, key) => (lastActiveAt(key) < lastActiveAt(found) ? key : found));
  const limit = keys.length < maxKeys ? `and ${count} more would pass the limit` : 'which is the limit';
  const message = `This user has ${keys.length} keys, ${limit}. In the app or at the help desk, show listCredentials, call revokeCredential for a key that is no longer needed, and enrol again. The one unused for longest is ${idlest.id}.`;
  throw new Refusal('refused', message, { detail: 'too-many-credentials' });
}
