import type { BiometricRefusal } from '../selfie/provider.js';

/** What every call about one face receives. */
export interface FaceCall {
  /**
   * A random name for one enrolled face, such as a vendor wants for its user. It says nothing of the person,
   * and each enrolment has a new one.
   */
  readonly faceId: string;
  /** Aborted after `limits.hookTimeoutMs`. */
  readonly signal: AbortSignal;
}

/** A session that a vendor has opened. */
export interface VendorSession {
  /** The vendor's session id or token. The app's component gets it too. */
  readonly sessionId: string;
  /** Whatever else that component needs, such as a region. No secret of the server's. */
  readonly settings?: Readonly<Record<string, string>> | undefined;
}

/**
 * A liveness vendor whose own component streams to it. The verifier binds each session to its user and tap,
 * counts failures, encrypts templates and issues the proof. A method that throws fails that one check, and is
 * not counted against the person.
 */
export interface SessionProvider {
  /** Names the vendor and its template format. A face stored under another id counts as not enrolled. */
  readonly id: string;
  /** How long the vendor keeps a session, where that is less than the default and maximum of 300,000. */
  readonly sessionLifetimeMs?: number | undefined;
  /** Opens a new session. */
  open(call: FaceCall & { readonly purpose: 'enrol' | 'verify' }): Promise<VendorSession>;
  /** Fetches an enrolment's result. Leave `template` out where the vendor keeps it, under `faceId`. */
  enrol(
    call: FaceCall & { readonly sessionId: string },
  ): Promise<{ readonly ok: true; readonly template?: Uint8Array | undefined } | BiometricRefusal>;
  /** Fetches the verdict. `ok: true` must mean both a live person and this face: liveness alone is no match. */
  verify(
    call: FaceCall & { readonly sessionId: string; readonly template: Uint8Array },
  ): Promise<{ readonly ok: true } | BiometricRefusal>;
  /**
   * Deletes what the vendor holds under `faceId`, and is called again until it resolves. It must also resolve for a
   * face that the vendor does not know. Leave it out only where the vendor keeps nothing.
   *
   * The first retry is after 10 s, and the wait doubles up to an hour. Each failure is logged as `erasure-failed`.
   * An enrolment that is never finished is erased about seven minutes after it began.
   */
  erase?(call: FaceCall): Promise<void>;
}
