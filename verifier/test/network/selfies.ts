// Level 4 without a camera. A frame is text: whose face, which pose, and a name that no other frame has.
import { frameOf, performanceOf, selfieOptions, textProvider } from '../support/authenticators.js';

const partsOf = (frame) => `${Buffer.from(frame)}`.split('/');

/** The verifier's `selfie` option. It adds what it judges to `judged`. */
export function selfieOptionFor(judged) {
  const provider = {
    ...textProvider,
    verify(call) {
      judged.push(partsOf(call.selfie.baseline[0]).at(-1));
      return textProvider.verify(call);
    },
    guide: {
      frame: async ({ frame }) => ({ ok: true, baseline: frame }),
      async watch({ frame }) {
        const [face, pose, name] = partsOf(frame);
        judged.push(name);
        return face === 'right' ? { ok: true, pose } : { ok: false, reason: 'face-mismatch' };
      },
    },
  };
  return { ...selfieOptions, provider, movements: 2 };
}

let framesTaken = 0;
const take = (face, pose) => frameOf(face, `${pose}/frame-${framesTaken++}`);

export async function captureTimed(client, call, face, think) {
  const challenge = await client.getSelfieChallenge(call);
  if (!challenge.ok) return challenge;
  await think();
  return { ok: true, selfie: { ...performanceOf(challenge, face), baseline: [take(face, 'straight')] } };
}

/** Looks straight before every turn, so that the number of requests does not depend on the random movements. */
export async function captureGuided({ guidedSelfie }, tap, face, think) {
  const offer = await guidedSelfie.start(tap);
  if (!offer.ok) return offer;
  const call = { ...tap, nonce: offer.nonce };
  const framed = await guidedSelfie.getHint({ ...call, frame: take(face, 'straight') });
  if (!framed.ok) return framed;

  let sequence = 0;
  const show = (pose) =>
    guidedSelfie.advance({
      ...call,
      baseline: framed.baseline,
      sequence: sequence++,
      frame: take(face, pose),
    });
  for (let lostReplies = 0; ; ) {
    try {
      let progress = await show('straight');
      if (progress.ok && !progress.done) progress = await think().then(() => show(progress.instruction));
      if (!progress.ok) return progress;
      if (progress.done)
        return { ok: true, selfie: { nonce: call.nonce, digest: progress.digest, baseline: [], steps: [] } };
    } catch (error) {
      if (tap.signal.aborted || ++lostReplies > 3) throw error;
    }
  }
}
