import { buildPromptText, refusal, requireMethods, untilAborted } from '../device-prompt.js';
import { clientHint, proveDevice, requireClient, runEnrolmentStep } from '../device-proof.js';
import { mayBeEnrolled } from '../enrol-key.js';
import type { DeviceChallenge } from '../http/types.js';
import type { AdapterCall, Result } from '../types.js';
import { deriveAliasPrefix, runExclusive } from './account.js';
import { Keyring, type StoredKey } from './keyring.js';
import { invalidatedKeys, replaceKey, revokeKeys, toKeyCreationRefusal } from './replace-key.js';
import { withDeviceTimeLimits } from './time-limits.js';
import type { SigningAdapter, SigningAdapterOptions } from './types.js';

/**
 * Creates a level-3 adapter that gives the server a signature, on any platform that has `DeviceKeys`. After the
 * system's prompt, a key signs the displayed text, the action and the server's nonce.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { createSigningAdapter, type DeviceKeys } from 'stepup-engine/adapters/signing';
 *
 * declare const keys: DeviceKeys; // From createReactNativeKeys or createCapacitorKeys, or your own.
 *
 * const device = createSigningAdapter({ keys, client, account });
 * const stepUp = createStepUp({ server: client.server, device });
 *
 * export const enrol = (code: string) => device.enrol({ approval: code, name: 'My phone' });
 * ```
 */
export function createSigningAdapter(options: SigningAdapterOptions): SigningAdapter {
  const hint = 'pass what createReactNativeKeys or createCapacitorKeys returns';
  requireMethods('keys', options?.keys, ['check', 'publicKey', 'create', 'remove', 'sign'], hint);
  requireClient(options.client);
  const { client, languages, prompt } = options;
  const keys = withDeviceTimeLimits(options.keys);
  const prefix = deriveAliasPrefix(options.account);
  const keyring = new Keyring(keys, prefix);

  /** Signs with the first key in `untried` that the challenge allows, and removes it from that list. */
  async function sign(call: AdapterCall, challenge: DeviceChallenge, untried: StoredKey[]) {
    const allowed = challenge.publicKeys;
    const usable = untried.filter(({ publicKey }) => allowed?.includes(publicKey) ?? true);
    const [key, ...rest] = usable;
    untried.splice(0, untried.length, ...rest);
    if (!key) return refusal('not-enrolled', await explainNoUsableKey(call));

    const wording = { ...buildPromptText(call, languages), ...prompt?.(call), signal: call.signal };
    const signed = await keys.sign(key.alias, challenge.statement, wording);
    if (!signed.ok) {
      if (signed.detail === 'key-invalidated') invalidatedKeys.add(key.publicKey);
      return signed;
    }
    invalidatedKeys.delete(key.publicKey);
    const { signature } = signed;
    return { ok: true, evidence: { kind: 'device-key', nonce: challenge.nonce, signature } } as const;
  }

  /**
   * Tells a key that is too new for the request from one that is not enrolled, because enrolling again helps only the
   * second.
   */
  async function explainNoUsableKey({ signal }: AdapterCall) {
    return (await isEnrolled({ signal }).catch(() => false)) ? 'credential-too-new' : 'key-not-enrolled';
  }

  async function authenticate(call: AdapterCall): Promise<Result> {
    const untried = await untilAborted(call.signal, async () => (await keys.check()) ?? keyring.list());
    if (!Array.isArray(untried)) return untried;
    if (untried.length === 0) return refusal('not-enrolled', 'no-key');
    // An interrupted replacement leaves two keys, and either may be the one that works.
    for (;;) {
      const ask = (challenge: DeviceChallenge) => sign(call, challenge, untried);
      const before = untried.length;
      const result = await proveDevice(client, call, { kind: 'device-key', ask });
      if (result.ok) return result;
      const isWrongKey = result.reason === 'not-enrolled' || result.detail === 'invalid-signature';
      if (!isWrongKey || untried.length === 0 || untried.length === before) return result;
    }
  }

  const isSupported = async () => (await keys.check())?.reason !== 'unsupported';

  const isEnrolled: SigningAdapter['isEnrolled'] = async ({ signal } = {}) => {
    if (!(await isSupported())) return false;
    const stored = (await keyring.list()).filter(({ publicKey }) => !invalidatedKeys.has(publicKey));
    if (stored.length === 0) return false;
    const listed = await client.listCredentials({ signal });
    return stored.some(({ publicKey }) => mayBeEnrolled(listed, 'device-key', publicKey));
  };

  return {
    authenticate,
    isSupported,
    isEnrolled,
    async enrol(enrolment = {}) {
      requireMethods('client', client, ['enrolKey', 'listCredentials', 'revokeCredential'], clientHint);
      return runExclusive(prefix, async () => {
        const ready = await runEnrolmentStep(enrolment.signal, async () => {
          const unavailable = await keys.check();
          return unavailable ? toKeyCreationRefusal(unavailable) : ({ ok: true } as const);
        });
        return ready.ok ? replaceKey(keyring, client, enrolment) : ready;
      });
    },
    forget: ({ signal } = {}) =>
      runExclusive(prefix, async () => {
        await revokeKeys(client, await client.listCredentials({ signal }), await keyring.list(), signal);
        await keyring.clear();
      }),
  };
}
