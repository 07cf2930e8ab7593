import type { AdapterCall } from '../types.js';
import type { Connection } from './connection.js';
import { readVerdict } from './transport.js';
import type { Abortable, EnrolledCredential, Enrolment, Proof, Verdict } from './types.js';

/** A session that the verifier has opened at its liveness vendor. */
export interface LivenessSession {
  /** Single-use. Pass it back once the vendor's component is done. */
  readonly nonce: string;
  /** The session id or token for the vendor's component. */
  readonly sessionId: string;
  /** Whatever else the server's provider gives that component, such as a region. */
  readonly settings: Readonly<Record<string, string>>;
  /** How long the session lasts, where the verifier states that. */
  readonly expiresInMs?: number | undefined;
}

/** The level-4 calls that use a liveness vendor's sessions. */
export interface SessionCalls {
  /** Opens a session, before the vendor's component runs. Refuses as `unsupported`, `not-enrolled` or `locked-out`. */
  openLivenessSession(call: AdapterCall): Promise<Verdict<LivenessSession>>;
  /** Asks for the proof, after the component has finished. The verifier fetches the verdict from the vendor. */
  proveLivenessSession(call: AdapterCall & { readonly nonce: string }): Promise<Verdict<Proof>>;
  /** Asks the host's approval, and opens a session that enrols a face. */
  startLivenessEnrolment(call?: Enrolment): Promise<Verdict<LivenessSession>>;
  /** Enrols the face from that session, replacing the user's earlier one. */
  finishLivenessEnrolment(
    call: Abortable & { readonly nonce: string },
  ): Promise<Verdict<{ readonly credential: EnrolledCredential }>>;
}

const fields = ['nonce', 'sessionId', 'settings'] as const;

export const createSessionCalls = ({ post, sendTapStep }: Connection): SessionCalls => ({
  openLivenessSession: async (call) =>
    readVerdict<LivenessSession>(await sendTapStep(call, 'liveness-session', {}), ...fields),
  proveLivenessSession: async (call) =>
    readVerdict<Proof>(await sendTapStep(call, 'liveness-proof', { nonce: call.nonce }), 'proof'),
  startLivenessEnrolment: async ({ approval, name, signal } = {}) =>
    readVerdict<LivenessSession>(await post('/liveness/session', { approval, name }, signal), ...fields),
  finishLivenessEnrolment: async ({ nonce, signal }) =>
    readVerdict<{ credential: EnrolledCredential }>(await post('/liveness', { nonce }, signal), 'credential'),
});
