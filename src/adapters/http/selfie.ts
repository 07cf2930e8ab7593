import type { Connection } from './connection.js';
import { toBase64 } from './frames.js';
import { verdictOf } from './transport.js';
import type { EnrolledCredential, Proof, SelfieChallenge, VerifierClient } from './types.js';

/** Level 4 with frames. */
export interface SelfieCalls
  extends Pick<VerifierClient, 'getSelfieChallenge' | 'proveSelfie' | 'enrolFace'> {}

export const selfieCalls = ({ post, sendTap }: Connection): SelfieCalls => ({
  getSelfieChallenge: async (call) =>
    verdictOf<SelfieChallenge>(await sendTap(call, 'selfie-challenge', {}), 'nonce', 'movements'),

  async proveSelfie(call) {
    const { nonce, baseline, steps } = call;
    const body = {
      nonce,
      baseline: baseline.map(toBase64),
      steps: steps.map((frames) => frames.map(toBase64)),
    };
    return verdictOf<Proof>(await sendTap(call, 'selfie-proof', body, baseline.concat(...steps)), 'proof');
  },

  enrolFace: async ({ frames, approval, name, signal }) =>
    verdictOf<{ credential: EnrolledCredential }>(
      await post('/face', { frames: frames.map(toBase64), approval, name }, signal),
      'credential',
    ),
});
