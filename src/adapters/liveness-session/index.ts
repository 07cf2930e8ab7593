import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { refusal, requireMethods, unknownResultError, untilAborted } from '../device-prompt.js';
import { clientHint, enrolmentRefusal, runEnrolmentStep } from '../device-proof.js';
import type { EnrolmentVerdict } from '../enrol-key.js';
import type { LivenessSession, SessionCalls } from '../http/sessions.js';
import type { Enrolment } from '../http/types.js';
import type { Camera, Refusal, SelfieAdapter } from '../types.js';
import { readAmplifyError } from './amplify-errors.js';

/** The argument of `run`: everything that the vendor's component needs. */
export interface LivenessRun extends Omit<LivenessSession, 'nonce'> {
  readonly purpose: 'enrol' | 'verify';
  /** The camera that the request asks for. Most vendors support only `front`. */
  readonly camera: Camera;
  /** Aborted when the attempt ends or the session expires. Close the component then. */
  readonly signal: AbortSignal;
}

/** Options of `createLivenessSessionAdapter`. */
export interface LivenessSessionAdapterOptions {
  /** From `createVerifierClient`. */
  readonly client: SessionCalls;
  /**
   * Shows the vendor's component. Resolve `{ ok: true }` when it has finished, whatever it says about the person:
   * the verifier gets the real verdict from the vendor. Resolve a refusal for a cancel or a denied camera. With
   * Amplify's component, reject with the argument of its `onError`, and the adapter reads the `state`. That follows
   * the source of `@aws-amplify/ui-react-liveness` 3.6.8; the component itself was not run.
   *
   * Its failures end with the detail `camera-denied`, `no-camera`, `camera-busy`, `camera-too-slow`, `landscape`,
   * `face-too-close`, `several-faces`, `no-reply` or `provider-unavailable`, or as a `timeout`. A session that
   * expires first ends as `not-verified` with `session-expired`.
   */
  readonly run: (session: LivenessRun) => Promise<{ readonly ok: true } | Refusal>;
}

/** The engine's `selfie` adapter, plus face enrolment. Its methods can be called unbound. */
export interface LivenessSessionAdapter extends SelfieAdapter<string> {
  /** Runs the component once. The user's earlier face is replaced only if the vendor accepts the new one. */
  enrol(enrolment?: Enrolment): Promise<EnrolmentVerdict>;
}

/** A timer that is set for longer fires at once. */
const maxTimerMs = 2 ** 31 - 1;

/** Resolves a refusal when the session expires. It stays pending if the session has no lifetime, or after an abort. */
function waitForExpiry(expiresInMs: unknown, signal: AbortSignal): Promise<Refusal> {
  return new Promise((resolve) => {
    if (typeof expiresInMs !== 'number' || expiresInMs < 0 || expiresInMs > maxTimerMs) return;
    const timer = setTimeout(() => resolve(refusal('not-verified', 'session-expired')), expiresInMs);
    signal.addEventListener('abort', () => clearTimeout(timer));
  });
}

/**
 * Creates a level-4 adapter that runs a liveness vendor's own component, for a verifier with `livenessSessions`.
 *
 * @example
 * ```ts
 * import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
 *
 * declare function showVendorComponent(sessionId: string, signal: AbortSignal): Promise<void>;
 *
 * const selfie = createLivenessSessionAdapter({
 *   client,
 *   async run({ sessionId, signal }) {
 *     await showVendorComponent(sessionId, signal);
 *     return { ok: true };
 *   },
 * });
 * ```
 */
export function createLivenessSessionAdapter(options: LivenessSessionAdapterOptions): LivenessSessionAdapter {
  requireMethods('client', options?.client, ['openLivenessSession', 'proveLivenessSession'], clientHint);
  const { client, run } = options;
  if (typeof run !== 'function')
    throwInvalidOption('run', run, "a function that shows the vendor's component");

  /** The component's signal also aborts after it has finished, so that all its clean-up can be in one listener. */
  async function show(
    { sessionId, settings, expiresInMs }: LivenessSession,
    about: Pick<LivenessRun, 'purpose' | 'camera'>,
    signal: AbortSignal | undefined,
  ) {
    const shown = new AbortController();
    const close = () => shown.abort();
    try {
      const start = () =>
        Promise.race([
          waitForExpiry(expiresInMs, shown.signal),
          run({ sessionId, settings, expiresInMs, ...about, signal: shown.signal }),
        ]);
      const result = await untilAborted(signal, start, close).catch(readAmplifyError);
      if (typeof result?.ok !== 'boolean') throw unknownResultError('run', result);
      return result;
    } finally {
      close();
    }
  }

  /**
   * Retries once after a lost reply. Otherwise the person would have to repeat the video, with an approval code that
   * is used up.
   */
  const finish: SessionCalls['finishLivenessEnrolment'] = (call) =>
    client.finishLivenessEnrolment(call).catch(async (error) => {
      if (toRecord(error).code !== 'no-reply') throw error;
      const again = await client.finishLivenessEnrolment(call);
      // The first request has claimed the session, and may still enrol the face.
      if (!again.ok && again.detail === 'invalid-challenge') throw error;
      return again;
    });

  return {
    async capture(call) {
      const session = await untilAborted(call.signal, () => client.openLivenessSession(call));
      if (!session.ok) return session;
      const shown = await show(session, { purpose: 'verify', camera: call.camera }, call.signal);
      return shown.ok ? { ok: true, selfie: session.nonce } : shown;
    },

    validate: ({ selfie: nonce, ...call }) =>
      untilAborted(call.signal, () => client.proveLivenessSession({ ...call, nonce })),

    async enrol(enrolment = {}) {
      const { signal } = enrolment;
      const session = await runEnrolmentStep(signal, () => client.startLivenessEnrolment(enrolment));
      if (!session.ok) return session;
      const shown = await show(session, { purpose: 'enrol', camera: 'front' }, signal);
      if (!shown.ok)
        return enrolmentRefusal(shown.reason, "The vendor's component did not finish.", shown.detail);
      return runEnrolmentStep(signal, () => finish({ nonce: session.nonce, signal }));
    },
  };
}
