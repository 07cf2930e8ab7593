import type { BiometricRefusal, Frame, SeenPose } from '../selfie/provider.js';
import { writeBaseline } from './baseline.js';
import { isSamePerson, refuse } from './judge.js';
import type { Face, Vision } from './messages.js';
import { thresholds } from './thresholds.js';

/** Accepts a frame as the baseline, or says what to change. It takes no template, so a hint cannot reveal a match. */
export async function judgeFraming(
  frame: Frame,
  vision: Vision,
): Promise<{ readonly ok: true; readonly baseline: Uint8Array } | BiometricRefusal> {
  const face = await vision.findFace(frame);
  if (face === 'corrupt-image' || face === 'image-too-large') return refuse('unusable', face);
  // Where no face was found, darkness is the likely cause up to twice the usual threshold.
  const minBrightness = thresholds.minBrightness * (face === 'no-face' ? 2 : 1);
  if ((await vision.measureBrightness(frame)) < minBrightness) return refuse('unusable', 'too-dark');
  if (typeof face === 'string') return refuse('unusable', face);
  if (!(Math.abs(face.yaw) <= thresholds.maxBaselineDegrees)) return refuse('unusable', 'not-facing-camera');
  return { ok: true, baseline: writeBaseline(face) };
}

/** Finds the pose of the enrolled person's head in one frame, relative to the face at rest. */
export async function judgePose(
  enrolled: Float32Array,
  atRest: Face,
  frame: Frame,
  vision: Vision,
): Promise<SeenPose | BiometricRefusal> {
  if (!isSamePerson(enrolled, atRest.descriptor)) return refuse('face-mismatch', 'another-person');
  const face = await vision.findFace(frame);
  if (typeof face === 'string') return refuse('unusable', face);

  const turn = face.yaw - atRest.yaw;
  // Frames between poses are often blurred and prove nothing, so only a full turn is matched to the template.
  if (Math.abs(turn) <= thresholds.maxStraightDegrees) return { ok: true, pose: 'straight' };
  if (!(Math.abs(turn) >= thresholds.minTurnDegrees)) return { ok: true, pose: 'between' };
  if (!isSamePerson(enrolled, face.descriptor)) return refuse('face-mismatch', 'face-changed');

  const pose = turn > 0 ? 'turn-left' : 'turn-right';
  const parallax = await vision.measureParallax(atRest.patch, face.patch);
  const hasDepth = parallax * Math.sign(turn) >= thresholds.minParallax;
  return hasDepth ? { ok: true, pose } : { ok: true, pose, doubt: 'flat-face' };
}
