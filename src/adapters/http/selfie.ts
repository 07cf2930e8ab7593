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

/** What is wrong with a picture. None of them depends on whose face it shows. */
export type Hint = 'no-face' | 'too-dark' | 'face-too-small' | 'several-faces' | 'not-facing-camera';

/** A guided capture that the verifier has opened. */
export interface GuidedCapture {
  readonly guided: true;
  readonly nonce: string;
  readonly steps: number;
}

/** The provider cannot guide. With no `steps` the verifier cannot either, and has checked nothing. */
interface Unguided {
  readonly guided: false;
  readonly steps?: number | undefined;
}

/** What the verifier makes of a frame before anything counts. */
export interface Framing {
  readonly guided: boolean;
  readonly hint?: Hint | undefined;
  /** Where a tap's frame has no fault: what `advance` measures turns from, encrypted. */
  readonly baseline?: string | undefined;
}

/** Where a guided capture stands. */
export type Progress =
  | {
      readonly done: false;
      readonly instruction: 'look-straight' | Movement;
      readonly step: number;
      readonly timeLeftMs: number;
      readonly hint?: Hint | undefined;
    }
  /** `digest` stands for the frames that counted. Give it to `proveSelfie` with the nonce, in their place. */
  | { readonly done: true; readonly digest: string };

type CaptureCall = AdapterCall & { readonly nonce: string };

/** The calls of a guided capture, in their order. The camera adapters make them. Each is safe to repeat. */
export interface GuidedSelfieCalls {
  /** Before the camera opens. It refuses as `getSelfieChallenge` does, and counts for nothing. */
  start(
    call: AdapterCall & { readonly stepTimeoutMs?: number | undefined },
  ): Promise<Verdict<GuidedCapture | Unguided>>;
  getHint(call: CaptureCall & { readonly frame: Frame }): Promise<Verdict<Framing>>;
  /** The first call needs no frame, reveals a movement and counts an attempt. `sequence` rises with each. */
  advance(
    call: CaptureCall & {
      readonly baseline: string | undefined;
      readonly sequence: number;
      readonly frame?: Frame | undefined;
    },
  ): Promise<Verdict<Progress>>;
  /** Ends a capture that the camera or the server broke off, and asks for its attempt back. */
  reportFault(call: CaptureCall): Promise<Verdict>;
  getEnrolmentHint(call: Abortable & { readonly frame: Frame }): Promise<Verdict<Framing>>;
}

/** Level 4 with frames. */
export interface SelfieCalls
  extends Pick<VerifierClient, 'getSelfieChallenge' | 'proveSelfie' | 'enrolFace'> {
  readonly guidedSelfie: GuidedSelfieCalls;
}

/** An older verifier has no such route, and a gateway before it may not have either. */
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
        // Under one id for the capture, so that asking again after a lost reply gets the same proof.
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
