import type { AnyStateMachine } from 'xstate';
import { callSafely, createErrorReporter } from '../../protocol/call-safely.js';
import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { requireMethods } from '../device-prompt.js';
import type { Proof, SelfieEvidence, Verdict } from '../http/types.js';
import type { Camera } from '../types.js';
import { CaptureGateway, type CaptureGatewayOptions } from './capture-gateway.js';
import { capture } from './charts/capture.js';
import { enrolment } from './charts/enrolment.js';
import type { Tools } from './charts/parts.js';
import { validation } from './charts/validation.js';
import { Exchange } from './exchange.js';
import { CameraFault } from './faults.js';
import { LinkSpeed } from './link-speed.js';
import { findCaller, runChart } from './run-chart.js';
import { CaptureSession } from './session.js';
import type { FrameSource } from './source.js';
import type { CameraAdapter, CameraAdapterOptions, CameraSnapshot, Guidance } from './types.js';
import { Viewfinder } from './viewfinder.js';

const defaultStepMs = 3000;
/** The time that a guided step needs on a slow network, on top of the person's own time. */
const networkMarginMs = 5000;

/** One call of the adapter. */
interface Job extends Pick<CaptureGatewayOptions, 'call' | 'selfie' | 'enrolment'> {
  readonly status: 'opening' | 'checking';
  readonly signal: AbortSignal | undefined;
  readonly facing?: Camera;
  /** What the chart needs besides its tools. An inspector sees it. */
  readonly input?: object;
}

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
  const link = new LinkSpeed();
  const stepTimeoutMs = stepMs > defaultStepMs ? Math.ceil(stepMs + networkMarginMs) : undefined;

  function publish(next: Snapshot): void {
    snapshot = Object.freeze(next);
    // `snapshot` is read again for each listener, because an earlier listener may have changed it.
    for (const listener of [...listeners]) callSafely(listener, snapshot, report);
  }

  /** Runs one call at a time, and releases the camera before listeners hear that the call has ended. */
  async function run<Fields>(chart: AnyStateMachine, job: Job): Promise<Verdict<Fields>> {
    if (activeSession && !activeSession.hasEnded) return new CameraFault('camera-busy').refusal;
    const { status, signal, facing = 'front', input, ...args } = job;
    const session = new CaptureSession(signal, findCaller(signal)?.clock);
    activeSession = session;
    const exchange = new Exchange(session, link);
    const viewfinder = new Viewfinder({
      session,
      publish,
      openCamera: () => openCamera(session, facing, report),
    });
    const gateway = new CaptureGateway({
      ...args,
      client,
      session,
      exchange,
      viewfinder,
      stepTimeoutMs,
      report,
    });
    const tools: Tools = { gateway, viewfinder, link, stepMs, canGuide: Boolean(client.guidedSelfie) };
    let verdict: Verdict | undefined;
    try {
      if (!session.hasEnded) publish({ status });
      await runChart(chart, { input: { tools, ...input }, signal, session, exchange });
      verdict = exchange.readResult();
      return verdict as Verdict<Fields>;
    } finally {
      session.end();
      const refusal = verdict?.ok === false && !signal?.aborted ? verdict : undefined;
      const failure = refusal && Object.freeze({ reason: refusal.reason, detail: refusal.detail });
      if (activeSession === session) publish({ status: 'idle', ...(failure && { failure }) });
    }
  }

  return {
    async capture(call) {
      const job = { status: 'opening', signal: call.signal, facing: call.camera, call } as const;
      const result = await run<{ selfie: SelfieEvidence }>(capture, job);
      if (result.ok || !result.detail?.startsWith('no-camera')) return result;
      // The message is dropped, or the engine would report a device without a camera as a mistake in the app's
      // set-up.
      return { ok: false, reason: result.reason, detail: result.detail };
    },

    validate({ selfie, ...call }) {
      const input = { wasGuided: 'digest' in toRecord(selfie) };
      return run<Proof>(validation, { status: 'checking', signal: call.signal, call, selfie, input });
    },

    enrol: ({ camera: facing = 'front', ...fields } = {}) =>
      run(enrolment, { status: 'opening', signal: fields.signal, facing, enrolment: fields }),

    getSnapshot: () => snapshot,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
