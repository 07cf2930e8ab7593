import type { AdapterCall, NotificationQuery, PasswordAdapter, Refusal, ServerAdapter } from '../types.js';

type HeaderValues = Readonly<Record<string, string>>;

/** Signs with a key that the user has enrolled, without showing a prompt. */
export interface Signer {
  /** Resolves base64 of a SHA-256 signature over `text`, which is ASCII: ECDSA P-256 (raw or DER), or RSA PKCS#1 v1.5. */
  sign(text: string): Promise<string>;
}

/** Options of `createVerifierClient`: where the verifier is, and how the app authenticates its user. */
export interface VerifierClientOptions {
  /** Where the verifier is mounted: `https://bank.example/stepup`, or a path such as `/` in a browser. */
  readonly url: string;
  /** The host's own authentication headers. A function is called before every request, so it can renew a token. */
  readonly headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>) | undefined;
  /** Passed to `fetch`. `include` sends cookies to another origin. React Native treats `same-origin` as `include`. */
  readonly credentials?: 'omit' | 'same-origin' | 'include' | undefined;
  /**
   * Replaces the global `fetch`, for instance with one that pins certificates.
   *
   * In React Native, pass one that honours `redirect: 'error'`, such as that of `expo/fetch`. In Expo SDK 57 and 58
   * that is also the global `fetch`, unless `EXPO_PUBLIC_USE_RN_FETCH` is set. A wrapper around react-native-blob-util
   * 0.25 with `followRedirect: false` should also work, but is not tested.
   *
   * A redirect fails the tap with the detail `no-reply` if `fetch` refused it, and `redirected` if `fetch` followed it.
   * If the redirected call was the answer itself, the outcome is `unconfirmed`.
   */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /**
   * Signs each step of a tap, for a verifier with `requireSignature`. After 10 s without a signature, the step is
   * sent unsigned. Where one is required, the tap then fails with the detail `signer-failed`.
   */
  readonly signer?: Signer | undefined;
}

/** A refusal from the verifier. An adapter may return it to the engine unchanged. */
export interface VerifierRefusal extends Refusal {
  /** A short code that narrows `reason`, such as `credential-too-new` or `no-face`. */
  readonly detail?: string | undefined;
  /** The cause in English, for a developer. */
  readonly message: string;
}

/** The verifier's pass or refusal. A call that gets neither rejects with a `StepUpError`. */
export type Verdict<Fields = unknown> = ({ readonly ok: true } & Fields) | VerifierRefusal;

/** The fields of a passed check. A verdict that has them is also a valid adapter `Result`. */
export interface Proof {
  /** A token that is valid for one answer, by this user, to this notification, with this action. */
  readonly proof: string;
}

/** Lets the caller abort a call that the engine's timeouts do not cover. */
export interface Abortable {
  readonly signal?: AbortSignal | undefined;
}

/** A `device-key` signs only after local device authentication. A `software-key` signs without a prompt. */
export type KeyKind = 'device-key' | 'software-key';

/** A passkey, key or face that a user has enrolled. */
export interface EnrolledCredential {
  /** The id that `revokeCredential` takes. */
  readonly id: string;
  readonly kind: 'webauthn' | KeyKind | 'face';
  readonly name: string;
  /** When it was enrolled, in epoch milliseconds. It can answer only notifications that were created later. */
  readonly createdAt: number;
  readonly lastUsedAt?: number | undefined;
  /** For a `device-key` or `software-key`, the base64 of its SubjectPublicKeyInfo. */
  readonly publicKey?: string | undefined;
  /** For a passkey, whether it is synced to the person's other devices. It is absent if that is unknown. */
  readonly isSynced?: boolean | undefined;
}

/** The options that every enrolment takes. */
export interface Enrolment extends Abortable {
  /** Passed to the host's `approveEnrolment` hook. It may be a one-time code, for instance. */
  readonly approval?: string | undefined;
  /** What the person calls this credential, in up to 100 characters. */
  readonly name?: string | undefined;
}

/** What a device needs in order to sign. */
export interface DeviceChallenge {
  /** Single-use. Pass it back to `proveDevice`. */
  readonly nonce: string;
  /**
   * ASCII text, built on this device from the notification that it displayed. A key signs it as it is;
   * WebAuthn takes its SHA-256 hash as the challenge.
   */
  readonly statement: string;
  /** The keys that may answer, each as base64 of its SubjectPublicKeyInfo. An older verifier omits this. */
  readonly publicKeys?: readonly string[] | undefined;
  /** WebAuthn only. */
  readonly rpId?: string | undefined;
  /** WebAuthn only: the credentials that may answer, with base64url ids. */
  readonly allowCredentials?:
    | readonly { readonly id: string; readonly type: 'public-key'; readonly transports: readonly string[] }[]
    | undefined;
}

/** The evidence of local device authentication that is sent to the verifier. */
export type DeviceEvidence =
  /** `assertion` is an `AuthenticationResponseJSON`. */
  | { readonly kind: 'webauthn'; readonly nonce: string; readonly assertion: object }
  /** `signature` is base64: RSA PKCS#1 v1.5, or ECDSA P-256 (raw or DER), with SHA-256. */
  | { readonly kind: KeyKind; readonly nonce: string; readonly signature: string }
  /** An unsigned "yes", which the verifier accepts only with `allowUnverifiedDevice`. */
  | { readonly kind: 'unverified'; readonly nonce: string };

/** A head movement, as the person would say it: `turn-left` is toward their own left shoulder. */
export type Movement = 'turn-left' | 'turn-right';

/** An encoded image that is not mirrored, as bytes or as base64. */
export type Frame = Uint8Array | string;

/** What the person must do in front of the camera. */
export interface SelfieChallenge {
  /** Single-use. Pass it back to `proveSelfie`. */
  readonly nonce: string;
  /** The movements, in order. The same one may come twice in a row. */
  readonly movements: readonly Movement[];
  readonly expiresInMs: number;
}

/** The frames that the camera took for a selfie challenge. */
export interface SelfieEvidence {
  readonly nonce: string;
  /** Taken while the person looked straight at the camera. */
  readonly baseline: readonly Frame[];
  /** For each challenged movement in order, the frames taken while it was asked for. */
  readonly steps: readonly (readonly Frame[])[];
}

/** Filters for the history. An empty string is the same as no filter. */
export interface HistoryQuery extends NotificationQuery {
  /** `UPDATED`, `EXPIRED` or `CANCELLED`. */
  readonly status?: string;
  /** The `action` value that was submitted. */
  readonly action?: string;
  /** Text to find in a subject or message, in any letter case. */
  readonly keyword?: string;
  /** The id of the credential that answered. */
  readonly deviceId?: string;
}

/** Notifications that are no longer pending, newest first. */
export interface HistoryList {
  /** Items in REL-ID's wire shape. */
  readonly history: readonly unknown[];
  /** How many match over all pages. */
  readonly total: number;
}

/** The calls that a device makes to `stepup-verifier`. They can be called unbound. */
export interface VerifierClient {
  /** The `server` adapter for `createStepUp`. */
  readonly server: ServerAdapter;
  /** The `password` adapter for `createStepUp`. */
  readonly password: PasswordAdapter;

  /**
   * Gets a level-3 challenge, before the prompt. Refuses as `unsupported` or `not-enrolled` if `kind` cannot answer.
   */
  getDeviceChallenge(
    call: AdapterCall & { readonly kind: DeviceEvidence['kind'] },
  ): Promise<Verdict<DeviceChallenge>>;
  /** Exchanges the evidence from the level-3 prompt for a proof. */
  proveDevice(call: AdapterCall & DeviceEvidence): Promise<Verdict<Proof>>;

  /** Gets a level-4 challenge, before the camera opens. Refuses as `unsupported`, `not-enrolled` or `locked-out`. */
  getSelfieChallenge(call: AdapterCall): Promise<Verdict<SelfieChallenge>>;
  /** Exchanges the level-4 frames for a proof. */
  proveSelfie(call: AdapterCall & SelfieEvidence): Promise<Verdict<Proof>>;

  /**
   * Asks the host's approval, and starts enrolling a passkey. `options` is a
   * `PublicKeyCredentialCreationOptionsJSON`.
   */
  startWebAuthnEnrolment(
    call?: Enrolment,
  ): Promise<Verdict<{ readonly nonce: string; readonly options: object }>>;
  /** Enrols the passkey that the browser made. `registration` is a `RegistrationResponseJSON`. */
  finishWebAuthnEnrolment(
    call: Abortable & { readonly nonce: string; readonly registration: object },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
  /** Enrols a key. `publicKey` is base64 of a SubjectPublicKeyInfo: RSA of 2048 to 4096 bits, or P-256. */
  enrolKey(
    call: Enrolment & { readonly kind: KeyKind; readonly publicKey: string },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
  /** Enrols a face from frames of the person looking at the camera, replacing their earlier face. */
  enrolFace(
    call: Enrolment & { readonly frames: readonly Frame[] },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;

  /** Lists the user's credentials, including the face, oldest first. */
  listCredentials(call?: Abortable): Promise<readonly EnrolledCredential[]>;
  /** Revokes a credential and its unused proofs. Resolves whether the credential existed. */
  revokeCredential(call: Abortable & { readonly id: string }): Promise<boolean>;
  /** Deletes the face template, and resolves whether there was one. */
  deleteFace(call?: Abortable): Promise<boolean>;

  /** Lists notifications that are no longer pending. Without `recordCount`, it returns all of them. */
  getHistory(call?: Abortable & { readonly query?: HistoryQuery | undefined }): Promise<HistoryList>;
}
