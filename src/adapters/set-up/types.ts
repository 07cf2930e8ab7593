import type { SetUpCalls } from '../http/set-up.js';
import type { Abortable, Enrolment, Verdict, VerifierClient, VerifierRefusal } from '../http/types.js';

/** What a device enrols: the key that signs each step, the level-3 key or passkey, and the face for level 4. */
export type SetUpPart = 'signer' | 'device' | 'face';

/** A part that the verifier does not offer, or that this device does not support, is in neither list. */
export interface SetUpStatus {
  /** The parts that are set up. */
  readonly done: readonly SetUpPart[];
  /** The parts that still need to be set up. */
  readonly missing: readonly SetUpPart[];
}

/** The options of one `run`. `name` is what the person calls this device. */
export interface SetUpRun extends Enrolment {
  /** Enrols only these parts, since a person may decline the face. */
  readonly parts?: readonly SetUpPart[] | undefined;
  /** Called as the enrolment of each part begins. */
  readonly onPart?: ((part: SetUpPart) => void) | undefined;
}

/** Pass it to `explain`. The details `not-approved` and `set-up-ended` mean that the next run needs a new approval. */
export interface SetUpRefusal extends VerifierRefusal {
  /** The part that failed. It is absent if the run ended before any part began. */
  readonly part?: SetUpPart | undefined;
  /** The error, where a call got no verdict. */
  readonly cause?: unknown;
}

/** How a set-up ended. Pass a refusal to `explain` for a sentence that the person can read. */
export type SetUpResult = { readonly ok: true } | SetUpRefusal;

type SetUpClient = SetUpCalls &
  Pick<VerifierClient, 'enrolKey' | 'listCredentials' | 'startWebAuthnEnrolment' | 'finishWebAuthnEnrolment'>;

/** A signer or a level-3 adapter that can enrol its key. */
export interface KeyPart {
  /** What a level-3 adapter enrols. Default: `device-key`. */
  readonly kind?: 'webauthn' | 'device-key' | undefined;
  /** Whether this device could ever hold such a key. Default: it could. */
  isSupported?(): Promise<boolean>;
  /** Whether the verifier knows this device's key. */
  isEnrolled(
    call: Abortable & { readonly client: SetUpClient; readonly passkeyIds: readonly string[] },
  ): Promise<boolean>;
  /** Enrols this device's key with the verifier. */
  enrol(enrolment: Enrolment & { readonly client: SetUpClient }): Promise<Verdict>;
}

/** A level-4 adapter that can enrol a face. */
export interface FacePart {
  /** Captures the face and enrols it. */
  enrol(enrolment: Enrolment): Promise<Verdict>;
}

/** A part, or a function that loads it when it is first needed. */
export type LazyPart<Part> = Part | (() => Part | Promise<Part>);

/** What `localStorage` and React Native's `AsyncStorage` have in common. */
export interface SetUpStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): unknown;
}

/** Options of `createDeviceSetUp`. The parts are the same objects that the client and the engine get. */
export interface DeviceSetUpOptions {
  /** From `createVerifierClient`. */
  readonly client: SetUpClient;
  /** It is enrolled only if the verifier has `requireSignature`. */
  readonly signer?: LazyPart<KeyPart> | undefined;
  /** From `createWebAuthnAdapter` or `createSigningAdapter`. */
  readonly device?: LazyPart<Partial<KeyPart>> | undefined;
  /**
   * A camera or liveness adapter. `check` never loads it and does not look for a camera, so leave it out on a device
   * that has none.
   */
  readonly selfie?: LazyPart<FacePart> | undefined;
  /** Keeps this device's secret, so that the same approval resumes a set-up after a restart. It never gets the approval. */
  readonly storage?: SetUpStorage | undefined;
}

/** Sets this device up for one user. Its methods can be called unbound. */
export interface DeviceSetUp {
  /**
   * Asks the verifier which parts are done and which are missing. It rejects if there is no reply. If the verifier is
   * too old, it rejects with the detail `set-up-not-offered`, and `run` refuses with the same detail.
   *
   * A page cannot ask which passkeys a device holds, so the browser's adapter notes their ids in `localStorage`. After
   * that storage is cleared, a passkey counts as missing until a tap or `run` finds it.
   */
  check(call?: Abortable): Promise<SetUpStatus>;
  /**
   * Enrols the missing parts, in order. Call it again to resume: `approval` is then not needed again. A lost reply is
   * a refusal too; it rejects only for a mistake in the app's code.
   */
  run(call?: SetUpRun): Promise<SetUpResult>;
}
