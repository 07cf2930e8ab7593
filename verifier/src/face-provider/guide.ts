import type { BiometricRefusal, Frame, SeenPose } from '../selfie/provider.js';
import { writeBaseline } from './baseline.js';
import { isSamePerson, refuse } from './judge.js';
import type { Face, Vision } from './messages.js';
import { thresholds } from './thresholds.js';

/** Says what to change about a frame. It has no template, so a hint cannot tell whose face it is. */
export async function judgeFraming(
  frame: Frame,
  vision: Vision,
): Promise<{ readonly ok: true; readonly baseline: Uint8Array } | BiometricRefusal> {
  const sighting = await vision.look(frame);
  if (sighting === 'corrupt-image' || sighting === 'image-too-large') return refuse('unusable', sighting);
  const needed = thresholds.light * (sighting === 'no-face' ? 2 : 1);
  if ((await vision.light(frame)) < needed) return refuse('unusable', 'too-dark');
  if (typeof sighting === 'string') return refuse('unusable', sighting);
  if (!(Math.abs(sighting.yaw) <= thresholds.framed)) return refuse('unusable', 'not-facing-camera');
  return { ok: true, baseline: writeBaseline(sighting) };
}

/** How the enrolled person's head stands in one frame. */
export async function judgePose(
  enrolled: Float32Array,
  rest: Face,
  frame: Frame,
  vision: Vision,
): Promise<SeenPose | BiometricRefusal> {
  if (!isSamePerson(enrolled, rest.descriptor)) return refuse('face-mismatch', 'another-person');
  const face = await vision.look(frame);
  if (typeof face === 'string') return refuse('unusable', face);

  const turn = face.yaw - rest.yaw;
  // Frames on the way are often blurred, and prove nothing, so only a turn is matched.
  if (Math.abs(turn) <= thresholds.straight) return { ok: true, pose: 'straight' };
  if (!(Math.abs(turn) >= thresholds.turn)) return { ok: true, pose: 'between' };
  if (!isSamePerson(enrolled, face.descriptor)) return refuse('face-mismatch', 'face-changed');

  const pose = turn > 0 ? 'turn-left' : 'turn-right';
  const hasDepth = (await vision.parallax(rest.patch, face.patch)) * Math.sign(turn) >= thresholds.parallax;
  return hasDepth ? { ok: true, pose } : { ok: true, pose, doubt: 'flat-face' };
}
