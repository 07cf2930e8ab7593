import type { DeviceClient } from '../device-proof.js';
import type { EnrolmentVerdict } from '../enrol-key.js';
import type { Abortable, Enrolment, VerifierClient } from '../http/types.js';
import type { AdapterCall, DeviceAdapter, Refusal } from '../types.js';

/** The texts of the system's prompt. Not every library can show all of them. */
export interface KeyPrompt {
  /** Keep it short, because Android cuts it off after one line. */
  readonly title: string;
  readonly message: string;
  /** The caption of the Cancel button. */
  readonly cancel?: string | undefined;
}

/**
 * A platform's keys, each of which signs only after the person has passed the system's prompt. Only `sign` may wait for
 * the person: the adapter gives up on `create` after 60 s, and on the other calls after 10 s. It then gives the detail
 * `key-store-failed`, and its next call asks the store again. A native call cannot be cancelled, so it may still create
 * or delete its key later.
 */
export interface DeviceKeys {
  /** Resolves a refusal if this device cannot use such keys now. It shows no prompt. */
  check(): Promise<Refusal | undefined>;
  /** Base64 of the key's SubjectPublicKeyInfo, on one line, if there is such a key. It shows no prompt. */
  publicKey(alias: string): Promise<string | undefined>;
  /**
   * Creates a P-256 or RSA key. It never replaces one: an alias that is taken is refused with the detail
   * `key-exists`.
   */
  create(alias: string): Promise<{ readonly ok: true; readonly publicKey: string } | Refusal>;
  /** Deletes the key. It also resolves if there was none. */
  remove(alias: string): Promise<void>;
  /** Prompts the person, and signs with SHA-256. It refuses as `not-enrolled` if the key is missing or invalidated. */
  sign(
    alias: string,
    text: string,
    prompt: KeyPrompt & { readonly signal: AbortSignal },
  ): Promise<{ readonly ok: true; readonly signature: string } | Refusal>;
}

/** Options of `createSigningAdapter`. */
export interface SigningAdapterOptions {
  /** From `createReactNativeKeys` or `createCapacitorKeys`, or a binding of your own. */
  readonly keys: DeviceKeys;
  /** From `createVerifierClient`. */
  readonly client: DeviceClient & Pick<VerifierClient, 'enrolKey' | 'listCredentials' | 'revokeCredential'>;
  /** A stable id of the user whom `client` signs in as. Each account has its own key. */
  readonly account: string;
  /** The languages of the prompt, as `localize` takes them. The default is the request's first language. */
  readonly languages?: string | readonly string[] | undefined;
  /** Overrides the prompt's default, which shows the request's subject and message. */
  readonly prompt?: ((call: AdapterCall) => Partial<KeyPrompt>) | undefined;
}

/**
 * The engine's `device` adapter, plus the management of its key. Its methods can be called unbound.
 *
 * A tap ends as `not-enrolled` if the key is missing, invalidated or newer than the request, or if the phone has no
 * screen lock or biometrics. It ends as `not-verified` with the detail `signing-failed` if the library fails without a
 * cause. A result that the adapter does not know ends as `adapter-error`, and the engine's `onError` receives it.
 *
 * The early 0.1.0 verifier does not list public keys. With it:
 *
 * - A replaced or forgotten key stays enrolled.
 * - `isEnrolled` takes any of the user's device keys for this one.
 * - After an interrupted replacement, a tap may prompt twice.
 * - After a lost reply, `enrol` needs a new approval to finish, although the new key already signs.
 */
export interface SigningAdapter extends DeviceAdapter {
  /**
   * Enrols a new key for the account. An earlier key is deleted and revoked only after the verifier has accepted the
   * new one. If the verifier gives no verdict, it rejects: call it again with the same approval, and it sends the same
   * key. Until then both keys stay, and a tap uses whichever the verifier knows.
   */
  enrol(enrolment?: Enrolment): Promise<EnrolmentVerdict>;
  /**
   * Whether this device holds a key that the verifier knows. An invalidated key is detected only after a tap has
   * tried it.
   */
  isEnrolled(call?: Abortable): Promise<boolean>;
  /** Whether this device could ever hold such a key. A missing screen lock or fingerprint does not rule that out. */
  isSupported?(): Promise<boolean>;
  /** Revokes the account's key and deletes it from this device. */
  forget(call?: Abortable): Promise<void>;
}

/** Keys that sign with no prompt. The signer gives up on `create` after 60 s, and on the other calls after 10 s. */
export interface SignerKeys {
  /** Base64 of the key's SubjectPublicKeyInfo, on one line, if there is such a key. */
  publicKey(alias: string): Promise<string | undefined>;
  /** Creates a P-256 key unless one exists. Two concurrent callers must end up with the same key. */
  create(alias: string): Promise<void>;
  /** Deletes the key. It also resolves if there was none. */
  remove(alias: string): Promise<void>;
  /** Base64 of an ECDSA signature with SHA-256, raw or DER. */
  sign(alias: string, text: string): Promise<string>;
}

/**
 * The `signer` of `createVerifierClient`, plus the management of its key. Its methods can be called unbound.
 *
 * The ready-made signers reject with a `StepUpError`, whose `cause` is the platform's own error if there is one. Its
 * `detail` is one of these:
 *
 * - `key-store-failed`: the store gave an error or did not answer in time, or the iPhone is locked. Try again. If the
 *   stored key is damaged, call `forget` and then `enrol`.
 * - `no-secure-key`: the phone has no secure hardware, as on an Android emulator. Android may also have made an RSA
 *   key, whose signatures the verifier does not accept. `forget` deletes that key, and the next `enrol` tries P-256
 *   again.
 */
export interface KeySigner {
  /** Signs with the account's key, which is made on first use. */
  sign(text: string): Promise<string>;
  /** Enrols the key as a `software-key`. It is safe to repeat, and rejects if the verifier gives no verdict. */
  enrol(
    enrolment: Enrolment & { readonly client: Pick<VerifierClient, 'enrolKey' | 'listCredentials'> },
  ): Promise<EnrolmentVerdict>;
  /** Whether this device holds a key that the verifier knows. */
  isEnrolled(
    call: Abortable & { readonly client: Pick<VerifierClient, 'listCredentials'> },
  ): Promise<boolean>;
  /** Revokes the key and deletes it from this device. */
  forget(
    call: Abortable & { readonly client: Pick<VerifierClient, 'listCredentials' | 'revokeCredential'> },
  ): Promise<void>;
}
