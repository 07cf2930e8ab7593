import { frameOf, selfieOptions, textProvider } from './authenticators.js';

const read = (bytes) => new TextDecoder().decode(bytes).split('/');
const unusable = (detail) => ({ ok: false, reason: 'unusable', detail });

/** Guides by frames of text, as `frameOf` makes them. With no face, the pose is the fault. */
export const textGuide = {
  async frame({ frame }) {
    const [face, pose] = read(frame);
    return face ? { ok: true, baseline: frame } : unusable(pose);
  },
  async watch({ template, baseline, frame }) {
    const [[owner], [atRest], [face, pose, doubt]] = [template, baseline, frame].map(read);
    if (atRest !== owner) return { ok: false, reason: 'face-mismatch', detail: 'another-person' };
    if (!face) return unusable(pose);
    return face === owner
      ? { ok: true, pose, doubt }
      : { ok: false, reason: 'face-mismatch', detail: 'face-changed' };
  },
};

export const guidedOptions = (guide = {}, more = {}) => ({
  selfie: { ...selfieOptions, provider: { ...textProvider, guide: { ...textGuide, ...guide } }, ...more },
});

export const poseFor = (instruction) => (instruction === 'look-straight' ? 'straight' : instruction);
export const opposite = (turn) => (turn === 'turn-left' ? 'turn-right' : 'turn-left');

/** A guided capture by hand, framed but not begun. Each request goes to the next of `users`. */
export async function openCapture(users, call, face) {
  let [turn, sequence] = [0, 0];
  const next = () => [users].flat()[turn++ % [users].flat().length];
  const { nonce } = await next().guidedSelfie.start(call);
  const { baseline } = await next().guidedSelfie.getHint({ ...call, nonce, frame: frameOf(face) });
  const send = (changes) =>
    next().guidedSelfie.advance({ ...call, nonce, baseline, sequence: sequence++, ...changes });
  const show = (pose, whose = face) => send({ frame: frameOf(whose, pose) });
  const finish = (digest) => next().proveSelfie({ ...call, nonce, digest, baseline: [], steps: [] });
  return {
    nonce,
    baseline,
    send,
    show,
    finish,
    reportFault: () => next().guidedSelfie.reportFault({ ...call, nonce }),
    /** Does as told from wherever the capture stands, and gives the verdict. */
    async obey() {
      let reply = await send();
      while (reply.ok && !reply.done) reply = await show(poseFor(reply.instruction));
      return reply.ok ? finish(reply.digest) : reply;
    },
  };
}
