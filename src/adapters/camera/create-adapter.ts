import { callSafely, createErrorReporter } from '../../protocol/call-safely.js';
import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { requireMethods } from '../device-prompt.js';
import type { GuidedCapture, GuidedSelfieCalls } from '../http/selfie.js';
import type { SelfieChallenge, Verdict } from '../http/types.js';
import type { AdapterCall, Camera } from '../types.js';
import { CameraFault } from './faults.js';
import { followMovements, frameFace } from './guided-routine.js';
import { CaptureSession } from './session.js';
import { type CaptureContext, type FrameSource, jpegQuality } from './source.js';
import { buildChallengeRoutine, buildEnrolmentRoutine, runRoutine, sumWaits } from './timed-routine.js';
import type { CameraAdapter, CameraAdapterOptions, CameraSnapshot, Guidance } from './types.js';
import { Uploader } from './uploader.js';

const defaultStepMs = 3000;
/** How much of a challenge's lifetime must remain after the last frame, for the upload. */
const uploadReserveMs = 10_000;
/** The time that a guided step needs on a slow network, on top of the person's own time. */
const networkMarginMs = 5000;

type CaptureCall = AdapterCall & { readonly camera: Camera };

/** Creates a level-4 adapter on any source of frames. */
export function createAdapter<View extends object>(
  openCamera: FrameSource<View>,
  options: CameraAdapterOptions,
): CameraAdapter<View & Guidance> {
  const { client, stepMs = defaultStepMs, onError } = options ?? {};
  const methods = ['getSelfieChallenge', 'proveSelfie', 'enrolFace'];
  requireMethods('client', client, methods, 'pass the result of createVerifierClient');
  if (!(Number.isFinite(stepMs) && stepMs >= 100 && stepMs <= 15_000))
    throwInvalidOption('stepMs', stepMs, '100 to 15000');

  type Snapshot = CameraSnapshot<View & Guidance>;
  const report = createErrorReporter(onError);
  const listeners = new Set<(snapshot: Snapshot) => void>();
  let snapshot: Snapshot = Object.freeze({ status: 'idle' });
  let activeSession: CaptureSession | undefined;
  const uploader = new Uploader();

  function publish(next: Snapshot): void {
    snapshot = Object.freeze(next);
    // `snapshot` is read again for each listener, because an earlier listener may have changed it.
    for (const listener of [...listeners]) callSafely(listener, snapshot, report);
  }

  /** Runs one call at a time, and releases the camera before listeners hear that the call has ended. */
  async function run<Fields>(
    status: 'opening' | 'checking',
    signal: AbortSignal | undefined,
    work: (session: CaptureSession) => Promise<Verdict<Fields>>,
  ): Promise<Verdict<Fields>> {
    if (activeSession && !activeSession.hasEnded) return new CameraFault('camera-busy').refusal;
    const session = new CaptureSession(signal);
    activeSession = session;
    let verdict: Verdict<Fields> | undefined;
    try {
      if (!session.hasEnded) publish({ status });
      verdict = await work(session);
    } catch (error) {
      if (!(error instanceof CameraFault)) throw error;
      verdict = error.refusal;
    } finally {
      session.end();
      const refusal = verdict?.ok === false && !signal?.aborted ? verdict : undefined;
      const failure = refusal && Object.freeze({ reason: refusal.reason, detail: refusal.detail });
      if (activeSession === session) publish({ status: 'idle', ...(failure && { failure }) });
    }
    return verdict;
  }

  /** Opens the camera and publishes its preview. */
  async function open(session: CaptureSession, facing: Camera, steps: number) {
    const camera = await openCamera(session, facing, report);
    let shown: string | undefined;
    function show(guidance: Guidance): void {
      // Guidance arrives several times a second. Only changes are published, so that a screen reader does not repeat
      // it.
      const text = JSON.stringify(guidance);
      if (text === shown || session.hasEnded) return;
      shown = text;
      const preview = { ...camera.view, ...guidance };
      Object.freeze(preview);
      publish({ status: 'capturing', preview });
    }
    show({ instruction: 'look-straight', step: 0, steps });
    const takeFrame = (quality: number) => session.run(() => camera.takeFrame(quality));
    const context: CaptureContext = { session, uploader, stepMs, show, takeFrame };
    return { camera, context };
  }

  const hasEnoughTime = ({ movements, expiresInMs }: SelfieChallenge, askedAt: number) =>
    Date.now() - askedAt + sumWaits(buildChallengeRoutine(movements)) * stepMs + uploadReserveMs <=
    expiresInMs;

  /** `steps` is given if the verifier has already confirmed that this tap may continue. */
  async function captureTimed(session: CaptureSession, call: CaptureCall, steps?: number) {
    const requestChallenge = () => session.run(() => client.getSelfieChallenge(call));
    const askedAt = Date.now();
    // Each challenge counts toward a lock, so it is normally requested after the camera has opened. It comes first
    // only if there is no other way to learn whether the tap may continue.
    const earlyChallenge = steps === undefined ? await requestChallenge() : undefined;
    if (earlyChallenge && !earlyChallenge.ok) return earlyChallenge;
    const { camera, context } = await open(
      session,
      call.camera,
      steps ?? earlyChallenge?.movements.length ?? 0,
    );
    await camera.warmUp(true);
    // The permission prompt may have used up the challenge's time.
    const challenge =
      earlyChallenge && hasEnoughTime(earlyChallenge, askedAt) ? earlyChallenge : await requestChallenge();
    if (!challenge.ok) return challenge;
    const routine = buildChallengeRoutine(challenge.movements);
    const [baseline = [], ...frames] = await runRoutine(context, routine, uploader.jpegQuality);
    return { ok: true, selfie: { nonce: challenge.nonce, baseline, steps: frames } } as const;
  }

  async function captureGuided(
    session: CaptureSession,
    call: CaptureCall,
    calls: GuidedSelfieCalls,
    { nonce, steps }: GuidedCapture,
  ) {
    const { camera, context } = await open(session, call.camera, steps);
    await camera.warmUp(false);
    const framed = await frameFace(context, steps, (frame, signal) =>
      calls.getHint({ ...call, nonce, frame, signal }),
    );
    if (!framed.ok) return framed;
    const { baseline } = framed;
    let sequence = 0;
    const done = await followMovements(context, steps, (frame, signal) =>
      calls.advance({ ...call, nonce, baseline, frame, sequence: sequence++, signal }),
    ).catch((error) => {
      // The camera or the network failed, so the person should get the attempt back. The report needs its own signal,
      // because the attempt's is about to abort.
      const signal = new AbortController().signal;
      if (!call.signal.aborted) calls.reportFault({ ...call, nonce, signal }).catch(report);
      throw error;
    });
    if (!done.ok) return done;
    return { ok: true, selfie: { nonce, baseline: [], steps: [], digest: done.digest } } as const;
  }

  async function capture(session: CaptureSession, call: CaptureCall) {
    const calls = client.guidedSelfie;
    if (!calls) return captureTimed(session, call);
    const stepTimeoutMs = stepMs > defaultStepMs ? Math.ceil(stepMs + networkMarginMs) : undefined;
    const offer = await session.run(() => calls.start({ ...call, stepTimeoutMs }));
    if (!offer.ok) return offer;
    return offer.guided
      ? captureGuided(session, call, calls, offer)
      : captureTimed(session, call, offer.steps);
  }

  return {
    async capture(call) {
      const result = await run('opening', call.signal, (session) => capture(session, call));
      if (result.ok || !result.detail?.startsWith('no-camera')) return result;
      // The message is dropped, or the engine would report a device without a camera as a mistake in the app's
      // set-up.
      return { ok: false, reason: result.reason, detail: result.detail };
    },

    validate: ({ selfie, ...call }) =>
      run('checking', call.signal, (session) =>
        // Only a guided selfie is retried. A timed one is a large upload, and its challenge can be used only once.
        'digest' in toRecord(selfie)
          ? uploader.send(session, (signal) => client.proveSelfie({ ...call, ...selfie, signal }))
          : uploader.upload(() => session.run(() => client.proveSelfie({ ...call, ...selfie }))),
      ),

    enrol: ({ camera: facing = 'front', ...enrolment } = {}) =>
      run('opening', enrolment.signal, async (session) => {
        const calls = client.guidedSelfie;
        const { camera, context } = await open(session, facing, 0);
        await camera.warmUp(!calls);
        const framed =
          calls &&
          (await frameFace(context, 0, (frame, signal) => calls.getEnrolmentHint({ frame, signal })));
        if (framed && !framed.ok) return framed;
        const isFramed = framed?.guided === true;
        if (framed && !isFramed) await camera.warmUp(true);
        // Every later selfie is matched against these frames, so they keep full quality even on a slow connection.
        const [frames = []] = await runRoutine(context, buildEnrolmentRoutine(isFramed), jpegQuality);
        camera.stop();
        return session.run(() => {
          publish({ status: 'checking' });
          return uploader.upload(() => client.enrolFace({ ...enrolment, frames }));
        });
      }),

    getSnapshot: () => snapshot,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
