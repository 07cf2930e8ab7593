import { requireMethods } from '../device-prompt.js';
import { clientHint, runEnrolmentStep } from '../device-proof.js';
import { mayBeEnrolled, sendKey } from '../enrol-key.js';
import { keyStoreError } from '../key-store.js';
import { deriveAliasPrefix, runExclusive } from './account.js';
import { revokeKeys } from './replace-key.js';
import { withSignerTimeLimits } from './time-limits.js';
import type { KeySigner, SignerKeys } from './types.js';

/**
 * Creates a `signer` for `createVerifierClient` on keys that need no prompt. Its signature proves which device an
 * answer came from, but not who held that device.
 *
 * @example
 * ```ts
 * import { createVerifierClient } from 'stepup-engine/adapters/http';
 * import { createSigner, type SignerKeys } from 'stepup-engine/adapters/signing';
 *
 * declare const keys: SignerKeys;
 *
 * const signer = createSigner({ keys, account });
 * const client = createVerifierClient({ url: 'https://bank.example/stepup', signer });
 * ```
 */
export function createSigner(options: { readonly keys: SignerKeys; readonly account: string }): KeySigner {
  requireMethods('keys', options?.keys, ['publicKey', 'create', 'remove', 'sign'], 'pass a SignerKeys');
  const keys = withSignerTimeLimits(options.keys);
  const alias = `${deriveAliasPrefix(options.account)}.signer`;

  // The key is never replaced, so no failed enrolment can lose it.
  async function createIfMissing() {
    const existing = await keys.publicKey(alias);
    if (existing) return existing;
    await keys.create(alias);
    const created = await keys.publicKey(alias);
    if (created) return created;
    throw keyStoreError(
      "The signer's key cannot be read. The device may be locked; if it is not, call `forget` and enrol again.",
    );
  }

  // The first read is outside the queue, so that a read which hangs does not block later calls.
  const ensureKey = async () => (await keys.publicKey(alias)) || runExclusive(alias, createIfMissing);

  return {
    async sign(text) {
      await ensureKey();
      return keys.sign(alias, text);
    },
    async enrol(enrolment) {
      requireMethods('client', enrolment?.client, ['enrolKey'], clientHint);
      const key = await runEnrolmentStep(enrolment.signal, async () => ({
        ok: true as const,
        publicKey: await ensureKey(),
      }));
      return key.ok ? sendKey(enrolment.client, 'software-key', key.publicKey, enrolment) : key;
    },
    async isEnrolled(call) {
      requireMethods('client', call?.client, ['listCredentials'], clientHint);
      const publicKey = await keys.publicKey(alias);
      if (!publicKey) return false;
      const listed = await call.client.listCredentials({ signal: call.signal });
      return mayBeEnrolled(listed, 'software-key', publicKey);
    },
    async forget(call) {
      requireMethods('client', call?.client, ['listCredentials', 'revokeCredential'], clientHint);
      const { client, signal } = call;
      const publicKey = await keys.publicKey(alias);
      if (publicKey)
        await revokeKeys(client, await client.listCredentials({ signal }), [{ publicKey }], signal);
      await runExclusive(alias, () => keys.remove(alias));
    },
  };
}
