import type { Abortable, Enrolment } from '../http/types.js';
import type { Refusal } from '../types.js';

/** What a device enrols: the key that signs each step, the level-3 key or passkey, and the face for level 4. */
export type SetUpPart = 'signer' | 'device' | 'face';

/** A part that the verifier does not offer, or that this device does not support, is in neither list. */
export interface SetUpStatus {
  readonly done: readonly SetUpPart[];
  readonly missing: readonly SetUpPart[];
}

/** The options of one `run`. `name` is what the person calls this device. */
export interface SetUpRun extends Enrolment {
  /** Enrols only these parts, since a person may decline the face. */
  readonly parts?: readonly SetUpPart[] | undefined;
  /** Called as the enrolment of each part begins. */
  readonly onPart?: ((part: SetUpPart) => void) | undefined;
}

/** `part` is the part that failed. It is absent if the set-up itself was refused, as for a wrong approval. */
export type SetUpResult = { readonly ok: true } | (Refusal & { readonly part?: SetUpPart | undefined });

/** Sets this device up for one user. Its methods can be called unbound. */
export interface DeviceSetUp {
  /** Asks the verifier which parts are done and which are missing. It rejects if there is no reply. */
  check(call?: Abortable): Promise<SetUpStatus>;
  /** Enrols the missing parts, in order. Call it again to resume: `approval` is then not needed again. */
  run(call?: SetUpRun): Promise<SetUpResult>;
}
