import type { AdapterCall } from '../types.js';
import type { Connection } from './connection.js';
import { toBase64 } from './frames.js';
import { type Reply, readVerdict } from './transport.js';
import type {
  Abortable,
  EnrolledCredential,
  Frame,
  Movement,
  Proof,
  SelfieChallenge,
  Verdict,
  VerifierClient,
} from './types.js';

/** What is wrong with a picture. No hint depends on whose face the picture shows. */
export type Hint = 'no-face' | 'too-dark' | 'face-too-small' | 'several-faces' | 'not-facing-camera';

/** A guided capture that the verifier has opened. */
export interface GuidedCapture {
  readonly guided: true;
  readonly nonce: string;
  readonly steps: number;
}

/**
 * The reply when a guided capture is not possible. If `steps` is missing, the verifier has no such route and has
 * checked nothing.
 */
interface Unguided {
  readonly guided: false;
  readonly steps?: number | undefined;
}

/** The verifier's feedback on a frame, before any attempt is counted. */
export interface Framing {
  readonly guided: boolean;
  readonly hint?: Hint | undefined;
  /** The encrypted reference that `advance` measures turns from. It is present for a tap's frame that needs no hint. */
  readonly baseline?: string | undefined;
}

/** The state of a guided capture after a call to `advance`. */
export type Progress =
  | {
      readonly done: false;
      readonly instruction: 'look-straight' | Movement;
      readonly step: number;
      readonly timeLeftMs: number;
      readonly hint?: Hint | undefined;
    }
  /** `digest` identifies the accepted frames. Pass it to `proveSelfie` with the nonce, instead of the frames. */
  | { readonly done: true; readonly digest: string };

type CaptureCall = AdapterCall & { readonly nonce: string };

/** The calls of a guided capture, in the order in which the camera adapters make them. Each is safe to repeat. */
export interface GuidedSelfieCalls {
  /**
   * Starts a capture, before the camera opens. It refuses for the same reasons as `getSelfieChallenge`, and counts no
   * attempt.
   */
  start(
    call: AdapterCall & { readonly stepTimeoutMs?: number | undefined },
  ): Promise<Verdict<GuidedCapture | Unguided>>;
  /** Checks how the face is framed, and returns a hint or a baseline. */
  getHint(call: CaptureCall & { readonly frame: Frame }): Promise<Verdict<Framing>>;
  /**
   * Sends the next frame. The first call needs no frame: it reveals a movement and counts an attempt. Increase
   * `sequence` each time.
   */
  advance(
    call: CaptureCall & {
      readonly baseline: string | undefined;
      readonly sequence: number;
      readonly frame?: Frame | undefined;
    },
  ): Promise<Verdict<Progress>>;
  /** Ends a capture that a camera or server fault interrupted, and asks the verifier not to count the attempt. */
  reportFault(call: CaptureCall): Promise<Verdict>;
  /** Like `getHint`, but for an enrolment. */
  getEnrolmentHint(call: Abortable & { readonly frame: Frame }): Promise<Verdict<Framing>>;
}

/** The level-4 calls that upload frames. */
export interface SelfieCalls
  extends Pick<VerifierClient, 'getSelfieChallenge' | 'proveSelfie' | 'enrolFace'> {
  readonly guidedSelfie: GuidedSelfieCalls;
}

/**
 * Treats a missing route as "not guided". An older verifier lacks these routes, and so may a gateway in front of it.
 */
const readGuidedVerdict = <Fields extends { guided: boolean }>(reply: Reply) =>
  reply.status === 404 || reply.status === 405
    ? ({ ok: true, guided: false } as const)
    : readVerdict<Fields>(reply, 'guided');

const createGuidedCalls = ({ send, sendTapStep }: Connection): GuidedSelfieCalls => ({
  start: async (call) =>
    readGuidedVerdict<GuidedCapture | Unguided>(
      await sendTapStep(call, 'selfie-start', { stepTimeoutMs: call.stepTimeoutMs }),
    ),

  async getHint(call) {
    const { nonce, frame } = call;
    const reply = await sendTapStep(call, 'selfie-hint', { nonce, frame: toBase64(frame) }, [frame]);
    return readVerdict<Framing>(reply, 'guided');
  },

  async advance(call) {
    const { nonce, baseline = '', sequence, frame } = call;
    const body = { nonce, baseline, sequence, frame: frame && toBase64(frame) };
    // The baseline belongs to one capture, so a signature over it is good in no other.
    const reply = await sendTapStep(call, 'selfie-step', body, frame ? [baseline, frame] : [baseline]);
    return readVerdict<Progress>(reply, 'done');
  },

  reportFault: async (call) => readVerdict(await sendTapStep(call, 'selfie-fault', { nonce: call.nonce })),

  getEnrolmentHint: async ({ frame, signal }) =>
    readGuidedVerdict<Framing>(
      await send({ method: 'POST', path: '/face/hint', body: { frame: toBase64(frame) }, signal }),
    ),
});

export function createSelfieCalls(connection: Connection): SelfieCalls {
  const { post, sendTapStep } = connection;
  return {
    guidedSelfie: createGuidedCalls(connection),

    getSelfieChallenge: async (call) =>
      readVerdict<SelfieChallenge>(await sendTapStep(call, 'selfie-challenge', {}), 'nonce', 'movements'),

    async proveSelfie(call) {
      const { nonce, baseline, steps } = call;
      if ('digest' in call && typeof call.digest === 'string') {
        const { digest } = call;
        // The nonce is the request id, so that a retry after a lost reply gets the same proof.
        const reply = await sendTapStep(call, 'selfie-finish', { requestId: nonce, nonce, digest }, [digest]);
        return readVerdict<Proof>(reply, 'proof');
      }
      const body = {
        nonce,
        baseline: baseline.map(toBase64),
        steps: steps.map((frames) => frames.map(toBase64)),
      };
      return readVerdict<Proof>(
        await sendTapStep(call, 'selfie-proof', body, baseline.concat(...steps)),
        'proof',
      );
    },

    enrolFace: async ({ frames, approval, name, signal }) =>
      readVerdict<{ credential: EnrolledCredential }>(
        await post('/face', { frames: frames.map(toBase64), approval, name }, signal),
        'credential',
      ),
  };
}
