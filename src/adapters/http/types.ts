import type { AdapterCall, NotificationQuery, PasswordAdapter, Refusal, ServerAdapter } from '../types.js';

type HeaderValues = Readonly<Record<string, string>>;

/** Signs with a key that the user has enrolled, and with no prompt. */
export interface Signer {
  /** Resolves base64 of a SHA-256 signature over `text`, which is ASCII: ECDSA P-256 (raw or DER), or RSA PKCS#1 v1.5. */
  sign(text: string): Promise<string>;
}

/** Where the verifier is, and how the app proves who its user is. */
export interface VerifierClientOptions {
  /** Where the verifier is mounted: `https://bank.example/stepup`, or a path such as `/` in a browser. */
  readonly url: string;
  /** The host's own auth headers. A function is asked before every request, so it can renew a token. */
  readonly headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>) | undefined;
  /** Handed to `fetch`. `include` sends cookies to another origin. */
  readonly credentials?: 'omit' | 'same-origin' | 'include' | undefined;
  /** Replaces the global `fetch`, for instance with one that pins certificates. */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** Signs each step of a tap, for a verifier with `requireSignature`. */
  readonly signer?: Signer | undefined;
}

/** The verifier's "no". An adapter may return it to the engine as it is. */
export interface VerifierRefusal extends Refusal {
  /** A short code that narrows `reason`, such as `credential-too-new` or `no-face`. */
  readonly detail?: string | undefined;
  /** The cause in English, for a developer. */
  readonly message: string;
}

/** The verifier's verdict. Where there is none, a call rejects with a `StepUpError`. */
export type Verdict<Fields = unknown> = ({ readonly ok: true } & Fields) | VerifierRefusal;

/** A pass, which is also an adapter's `Result`. */
export interface Proof {
  /** Good for one answer, by this user, to this notification, with this action. */
  readonly proof: string;
}

/** Ends a call that the engine does not time. */
export interface Abortable {
  readonly signal?: AbortSignal | undefined;
}

/** `device-key`: the platform releases it only after LDA. `software-key`: nothing guards it. */
export type KeyKind = 'device-key' | 'software-key';

/** Something that a user has enrolled. */
export interface EnrolledCredential {
  readonly id: string;
  readonly kind: 'webauthn' | KeyKind | 'face';
  readonly name: string;
  /** Epoch milliseconds. It answers only notifications created after this. */
  readonly createdAt: number;
  readonly lastUsedAt?: number | undefined;
  /** Of a `device-key` or `software-key`: base64 of its SubjectPublicKeyInfo. */
  readonly publicKey?: string | undefined;
  /** Of a passkey: whether it is copied to the person's other devices. Absent where that is not known. */
  readonly isSynced?: boolean | undefined;
}

/** What every enrolment takes. */
export interface Enrolment extends Abortable {
  /** Handed to the host's `approveEnrolment` hook: a one-time code, for instance. */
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
  /** For a key: those that may answer, each as base64 of its SubjectPublicKeyInfo. An older verifier gives none. */
  readonly publicKeys?: readonly string[] | undefined;
  /** WebAuthn only. */
  readonly rpId?: string | undefined;
  /** WebAuthn only: the credentials that may answer, with base64url ids. */
  readonly allowCredentials?:
    | readonly { readonly id: string; readonly type: 'public-key'; readonly transports: readonly string[] }[]
    | undefined;
}

/** What came of local device authentication. */
export type DeviceEvidence =
  /** `assertion` is an `AuthenticationResponseJSON`. */
  | { readonly kind: 'webauthn'; readonly nonce: string; readonly assertion: object }
  /** `signature` is base64: RSA PKCS#1 v1.5, or ECDSA P-256 (raw or DER), with SHA-256. */
  | { readonly kind: KeyKind; readonly nonce: string; readonly signature: string }
  /** A bare "yes", which the verifier takes only where its operator allows that. */
  | { readonly kind: 'unverified'; readonly nonce: string };

/** A head movement, as the person would say it: `turn-left` is toward their own left shoulder. */
export type Movement = 'turn-left' | 'turn-right';

/** An encoded image that is not mirrored, as bytes or as base64. */
export type Frame = Uint8Array | string;

/** What the person must do in front of the camera. */
export interface SelfieChallenge {
  /** Single-use. Pass it back to `proveSelfie`. */
  readonly nonce: string;
  /** In order. The same movement may come twice in a row. */
  readonly movements: readonly Movement[];
  readonly expiresInMs: number;
}

/** What the camera saw. */
export interface SelfieEvidence {
  readonly nonce: string;
  /** Taken while the person looked straight at the camera. */
  readonly baseline: readonly Frame[];
  /** For each challenged movement in order, the frames taken while it was asked for. */
  readonly steps: readonly (readonly Frame[])[];
}

/** Narrows the history. An empty string is the same as no filter. */
export interface HistoryQuery extends NotificationQuery {
  /** `UPDATED`, `EXPIRED` or `CANCELLED`. */
  readonly status?: string;
  /** The `action` value that was submitted. */
  readonly action?: string;
  /** Found in a subject or message, in any letter case. */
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

/** The device's side of `stepup-verifier`. Its functions need no `this`. */
export interface VerifierClient {
  /** For `createStepUp`. */
  readonly server: ServerAdapter;
  /** For `createStepUp`. */
  readonly password: PasswordAdapter;

  /** Level 3, before the prompt. Refuses as `unsupported` or `not-enrolled` where `kind` cannot answer. */
  getDeviceChallenge(
    call: AdapterCall & { readonly kind: DeviceEvidence['kind'] },
  ): Promise<Verdict<DeviceChallenge>>;
  /** Level 3, after the prompt. */
  proveDevice(call: AdapterCall & DeviceEvidence): Promise<Verdict<Proof>>;

  /** Level 4, before the camera opens. Refuses as `unsupported`, `not-enrolled` or `locked-out`. */
  getSelfieChallenge(call: AdapterCall): Promise<Verdict<SelfieChallenge>>;
  /** Level 4, with the frames. */
  proveSelfie(call: AdapterCall & SelfieEvidence): Promise<Verdict<Proof>>;

  /** Asks the host's approval. `options` is a `PublicKeyCredentialCreationOptionsJSON`. */
  startWebAuthnEnrolment(
    call?: Enrolment,
  ): Promise<Verdict<{ readonly nonce: string; readonly options: object }>>;
  /** `registration` is a `RegistrationResponseJSON`. */
  finishWebAuthnEnrolment(
    call: Abortable & { readonly nonce: string; readonly registration: object },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
  /** `publicKey` is base64 of a SubjectPublicKeyInfo: RSA of 2048 to 4096 bits, or P-256. */
  enrolKey(
    call: Enrolment & { readonly kind: KeyKind; readonly publicKey: string },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
  /** Takes frames of a person who looks at the camera, and replaces their earlier face. */
  enrolFace(
    call: Enrolment & { readonly frames: readonly Frame[] },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;

  /** Oldest first, the face among them. */
  listCredentials(call?: Abortable): Promise<readonly EnrolledCredential[]>;
  /** Resolves whether there was such a credential. Its unused proofs go with it. */
  revokeCredential(call: Abortable & { readonly id: string }): Promise<boolean>;
  /** Deletes the face template, and resolves whether there was one. */
  deleteFace(call?: Abortable): Promise<boolean>;

  /** With no `recordCount`, all of it. */
  getHistory(call?: Abortable & { readonly query?: HistoryQuery | undefined }): Promise<HistoryList>;
}
