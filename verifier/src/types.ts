import type { BiometricProvider } from './biometrics/provider.js';
import type { Action } from './engine.js';

type Awaitable<T> = T | Promise<T>;

/** What every hook but the two `authenticate…` gets. */
export interface HookCall {
  /** Aborted when the verifier stops waiting, after `limits.hookTimeoutMs`. */
  readonly signal: AbortSignal;
}

/** What a hook gets when a device asks. */
export interface UserCall extends HookCall {
  readonly userId: string;
  /** For its headers: the body has been read. */
  readonly request: Request;
}

/** `device-key`: the platform releases it only after LDA. `software-key`: nothing guards it. */
export type CredentialKind = 'webauthn' | 'device-key' | 'software-key' | 'face';

/** Something that a user has enrolled. */
export interface EnrolledCredential {
  readonly id: string;
  readonly kind: CredentialKind;
  readonly name: string;
  /** Epoch milliseconds. It answers only notifications created after this. */
  readonly createdAt: number;
  readonly lastUsedAt?: number;
}

/** What the host knows and the verifier does not. A hook that throws or hangs never lets anything pass. */
export interface VerifierHooks {
  /** The id of the signed-in user behind a `/device` request, or nothing. It must not read the body. */
  authenticateUser(request: Request): Awaitable<string | undefined | null>;
  /** The id of the enterprise behind a request, or nothing. `basicAuth` makes one. */
  authenticateEnterprise(request: Request): Awaitable<string | undefined | null>;
  /**
   * Turns a request's `user_id` into the id that `authenticateUser` gives. Return nothing where there is no
   * such user, or this enterprise may not ask them: that is error 3560.
   */
  findUser(
    call: HookCall & {
      readonly enterpriseId: string;
      readonly userId: string;
      readonly userType: 'userId' | 'mobile' | 'loginId';
    },
  ): Awaitable<string | undefined | null>;
  /**
   * Level 1; without it that level is `unsupported`. Only `true` passes. `expired` (right, but too old) and
   * `unavailable` (not checked) cost no attempt. A throw costs one, as some directories throw on a wrong password.
   */
  verifyPassword?:
    | ((call: UserCall & { readonly password: string }) => Awaitable<boolean | 'expired' | 'unavailable'>)
    | undefined;
  /** Level 2: judges the `proof` of the app's `custom` adapter. Without it, level 2 is the same as level 0. */
  verifyCustom?:
    | ((
        call: UserCall & {
          readonly notificationId: string;
          readonly action: Action;
          readonly proof: unknown;
        },
      ) => Awaitable<boolean>)
    | undefined;
  /**
   * Whether this user may enrol now. Ask for more than the session, or a stolen session could enrol its own key.
   * `approval` is what the app sent along. Only `true` approves; without the hook nobody can enrol.
   */
  approveEnrolment?:
    | ((
        call: UserCall & { readonly kind: CredentialKind; readonly approval: string | undefined },
      ) => Awaitable<boolean>)
    | undefined;
  /**
   * Tells the user's devices, after the request is stored. It sets `delivery_status`: `NOTIFIED` unless it
   * returns another status, and `FAILED_TO_NOTIFY` if it throws.
   */
  sendPush?:
    | ((
        call: HookCall & {
          readonly userId: string;
          readonly enterpriseId: string;
          readonly notificationId: string;
          readonly subject: string;
          readonly message: string;
          /** Epoch milliseconds. */
          readonly expiresAt: number;
        },
      ) => Awaitable<unknown>)
    | undefined;
}

/** How many failures in a row lock a method for a user, and for how long. */
export interface LockoutOptions {
  readonly attempts?: number | undefined;
  readonly lockMs?: number | undefined;
}

/** Where callbacks may go, and how they are signed. */
export interface CallbackOptions {
  /** Origins such as `https://bank.example`, or a test for one. Any other `callback_url` is refused. */
  readonly origins: readonly string[] | ((origin: string, enterpriseId: string) => boolean);
  /** A Standard Webhooks secret (`whsec_` and base64 of 24 bytes or more), or each enterprise's own. */
  readonly secret: string | ((enterpriseId: string) => Awaitable<string>);
  /** The waits between tries. The default makes 12 tries in about two days. */
  readonly retryDelaysMs?: readonly number[] | undefined;
  /** How long one try may take. Default 10,000. */
  readonly timeoutMs?: number | undefined;
}

/** The relying party. */
export interface WebAuthnOptions {
  /** The site's domain, such as `bank.example` or `localhost`. */
  readonly rpId: string;
  /** What the browser's dialog calls the site. Default: `rpId`. */
  readonly rpName?: string | undefined;
  /** The origins of the pages that prompt. */
  readonly origins: readonly string[];
}

/** Level 4. */
export interface SelfieOptions {
  readonly provider: BiometricProvider;
  /** AES-256 keys, each 32 bytes or base64 of them. The first encrypts templates; all of them decrypt. */
  readonly templateKeys: readonly (Uint8Array | string)[];
  /** Head movements in a challenge, from 1 to 8. Default 4. */
  readonly movements?: number | undefined;
}

/** Sizes, rates and lifetimes. */
export interface LimitOptions {
  /** A request's body. Default 256 KiB. */
  readonly bodyBytes?: number | undefined;
  /** A body that holds camera frames. Default 8 MiB. */
  readonly framesBodyBytes?: number | undefined;
  /** For each user, on each instance. Default 1,200. */
  readonly userRequestsPerMinute?: number | undefined;
  /** For each enterprise, on each instance. Default 60,000. */
  readonly enterpriseRequestsPerMinute?: number | undefined;
  /** How long a proof or a selfie challenge is good. Default 120,000. */
  readonly proofLifetimeMs?: number | undefined;
  /** How long the verifier waits for a hook or the biometric provider. Default 20,000. */
  readonly hookTimeoutMs?: number | undefined;
}

/** One line for the operator. It never holds a password, proof, selfie, header or message text. */
export interface LogEntry {
  readonly level: 'info' | 'warn' | 'error';
  /** A stable name, such as `answered` or `callback-failed`. */
  readonly event: string;
  readonly [field: string]: string | number | undefined;
}

/** The host's hooks and the operator's choices. */
export interface VerifierOptions extends VerifierHooks {
  /** A `postgres://` URL, a SQLite file's path, or `:memory:`. Default: `DATABASE_URL`, or else `stepup.sqlite`. */
  readonly database?: string | undefined;
  /** The path that the routes sit under, where the host's router does not strip it. */
  readonly basePath?: string | undefined;
  /** Without it, a request with a `callback_url` is refused. */
  readonly callbacks?: CallbackOptions | undefined;
  /** Without it, WebAuthn is `unsupported`. */
  readonly webauthn?: WebAuthnOptions | undefined;
  /** Without it, level 4 is `unsupported`. */
  readonly selfie?: SelfieOptions | undefined;
  /** Lets level 3 pass on the app's bare word. Such an answer is recorded as `unverified`. */
  readonly allowUnverifiedDevice?: boolean | undefined;
  /** Lets level 3 pass with a key that no LDA guards. Such an answer is recorded as `software-key`. */
  readonly allowSoftwareKeys?: boolean | undefined;
  /** Defaults: 3 attempts for `password`, 5 for `selfie` and `enrolment`; each lock lasts 15 minutes. */
  readonly lockouts?:
    | { readonly [Method in 'password' | 'selfie' | 'enrolment']?: LockoutOptions | undefined }
    | undefined;
  readonly limits?: LimitOptions | undefined;
  /** Default: warnings and errors go to standard error, as JSON. */
  readonly log?: ((entry: LogEntry) => void) | undefined;
}

/** A running verifier. Its functions need no `this`. */
export interface Verifier {
  /** Serves every route, and never rejects. */
  fetch(request: Request): Promise<Response>;
  /** For a help desk: what a user has enrolled. */
  listCredentials(userId: string): Promise<readonly EnrolledCredential[]>;
  /** For a lost phone, or to erase a face. Resolves whether the user had such a credential. */
  revokeCredential(userId: string, credentialId: string): Promise<boolean>;
  /** Lifts a user's locks and clears their failures, for instance after a password reset. */
  unlock(userId: string): Promise<void>;
  /** Takes no more requests, finishes those in progress and closes the database. */
  close(): Promise<void>;
}

/** What an answer rested on. `unverified` is the app's bare word that LDA passed. */
export type ProofType =
  'none' | 'password' | 'custom' | 'webauthn' | 'device-key' | 'software-key' | 'unverified' | 'selfie';

/** The body of `getRVNStatus.htm`, `cancelRVN.htm` and a callback. */
export interface StatusRecord {
  readonly response_code: 0;
  readonly notification_uuid: string;
  readonly msg_id: string;
  /** As the request gave it. */
  readonly user_id: string;
  readonly status: 'ACTIVE' | 'UPDATED' | 'EXPIRED' | 'CANCELLED';
  readonly delivery_status: 'NOTIFIED' | 'PARTIALLY_NOTIFIED' | 'FAILED_TO_NOTIFY' | 'NONE';
  /** The `action` value, or `NONE` until answered. */
  readonly action_response: string;
  /** Whether an enrolled key signed the text and the action. */
  readonly is_ds_verified: boolean;
  readonly verification_mode: 'REL-ID';
  readonly original_verification_mode: 'REL-ID';
  readonly create_ts: string;
  readonly update_ts: string;
  readonly expiry_timestamp: string;
  /** Ours, as are the fields below. Present once answered. */
  readonly authlevel?: Action['authlevel'];
  /** Present once answered. */
  readonly authenticator?: 'None' | 'Password' | 'Custom' | 'DeviceLDA' | 'ServerBiometric';
  /** Present once answered. */
  readonly proof_type?: ProofType;
  /** Present where a credential answered. */
  readonly credential_id?: string;
  /** Present where the request has a `callback_url`, but not in the callback itself. */
  readonly callback_status?: 'NONE' | 'PENDING' | 'DELIVERED' | 'FAILED';
}
