import { callSafely, reporterFor } from '../../protocol/call-safely.js';
import { refuseOption } from '../../protocol/error.js';
import { requireMethods } from '../device-prompt.js';
import type { SelfieChallenge, Verdict } from '../http/types.js';
import type { AdapterCall, Camera } from '../types.js';
import { CameraFault } from './faults.js';
import { openCamera } from './open-camera.js';
import { challengeRoutine, enrolmentRoutine, lengthOf, type Pose } from './routine.js';
import { Session } from './session.js';
import type { CameraAdapter, CameraAdapterOptions, CameraSnapshot } from './types.js';

/** What a challenge must have left after the last frame, for the upload. */
const uploadMs = 10_000;

/** Level 4 in a browser: leads the person through the verifier's challenge, and sends it the frames. */
export function createCameraAdapter(options: CameraAdapterOptions): CameraAdapter {
  const { client, stepMs = 3000, onError } = options ?? {};
  const methods = ['getSelfieChallenge', 'proveSelfie', 'enrolFace'];
  requireMethods('client', client, methods, 'pass the result of createVerifierClient');
  if (!(Number.isFinite(stepMs) && stepMs >= 100 && stepMs <= 15_000))
    refuseOption('stepMs', stepMs, '100 to 15000');

  const report = reporterFor(onError);
  const listeners = new Set<(snapshot: CameraSnapshot) => void>();
  let snapshot: CameraSnapshot = Object.freeze({ status: 'idle' });
  let current: Session | undefined;

  function publish(next: CameraSnapshot): void {
    snapshot = Object.freeze(next);
    // Read for each listener, because one of them may cause the next change.
    for (const listener of [...listeners]) callSafely(listener, snapshot, report);
  }

  /** Runs one call at a time, and releases the camera before anyone hears that it is over. */
  async function run<Fields>(
    status: 'opening' | 'checking',
    signal: AbortSignal | undefined,
    work: (session: Session) => Promise<Verdict<Fields>>,
  ): Promise<Verdict<Fields>> {
    if (current && !current.hasEnded) return new CameraFault('camera-busy').refusal;
    const session = new Session(signal);
    current = session;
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
      if (current === session) publish({ status: 'idle', ...(failure && { failure }) });
    }
    return verdict;
  }

  /** Opens the camera, and gives the function that leads the person through a routine and then turns it off. */
  async function start(session: Session, facing: Camera, steps: number) {
    const camera = await openCamera(session, facing);
    const { stream, mirror } = camera;
    const show = ({ instruction, step }: Pick<Pose, 'instruction' | 'step'>) => {
      const preview = Object.freeze({ stream, mirror, instruction, step, steps });
      if (!session.hasEnded) publish({ status: 'capturing', preview });
    };
    show({ instruction: 'look-straight', step: 0 });
    await camera.warmUp();

    return async (routine: readonly Pose[]): Promise<string[][]> => {
      const groups: string[][] = [];
      for (const pose of routine) {
        show(pose);
        const frames: string[] = [];
        for (const wait of pose.waits) {
          await session.sleep(wait * stepMs);
          if (pose.takesFrames) frames.push(camera.takeFrame());
        }
        if (pose.takesFrames) groups.push(frames);
      }
      camera.stop();
      return groups;
    };
  }

  const fits = ({ movements, expiresInMs }: SelfieChallenge, askedAt: number) =>
    Date.now() - askedAt + lengthOf(challengeRoutine(movements)) * stepMs + uploadMs <= expiresInMs;

  async function capture(session: Session, call: AdapterCall & { readonly camera: Camera }) {
    const ask = () => session.during(() => client.getSelfieChallenge(call));
    const askedAt = Date.now();
    const first = await ask();
    if (!first.ok) return first;
    const perform = await start(session, call.camera, first.movements.length);
    // The browser's permission prompt may have used up the challenge's time.
    const challenge = fits(first, askedAt) ? first : await ask();
    if (!challenge.ok) return challenge;
    const [baseline = [], ...steps] = await perform(challengeRoutine(challenge.movements));
    return { ok: true, selfie: { nonce: challenge.nonce, baseline, steps } } as const;
  }

  return {
    capture: (call) => run('opening', call.signal, (session) => capture(session, call)),

    validate: ({ selfie, ...call }) =>
      run('checking', call.signal, (session) =>
        session.during(() => client.proveSelfie({ ...call, ...selfie })),
      ),

    enrol: ({ camera = 'front', ...enrolment } = {}) =>
      run('opening', enrolment.signal, async (session) => {
        const perform = await start(session, camera, 0);
        const [frames = []] = await perform(enrolmentRoutine);
        return session.during(() => {
          publish({ status: 'checking' });
          return client.enrolFace({ ...enrolment, frames });
        });
      }),

    getSnapshot: () => snapshot,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
