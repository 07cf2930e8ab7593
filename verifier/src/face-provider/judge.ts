import type { BiometricRefusal, Frame, Movement, Selfie } from '../selfie/provider.js';
import { limits } from './limits.js';
import type { Face, Vision } from './messages.js';
import { measureDistance, writeTemplate } from './template.js';
import { thresholds } from './thresholds.js';

export const refuse = (reason: BiometricRefusal['reason'], detail: string): BiometricRefusal => ({
  ok: false,
  reason,
  detail,
});

export const isSamePerson = (a: Float32Array, b: Float32Array) =>
  measureDistance(a, b) <= thresholds.maxDistance;
const facesCamera = ({ yaw }: Face) => Math.abs(yaw) <= thresholds.maxFacingDegrees;

/** Refuses an empty group, too many frames or too large a frame, before the check takes a place in the queue. */
export function checkSizes(groups: readonly (readonly Frame[])[]): BiometricRefusal | undefined {
  const frames = groups.flat();
  if (groups.some((group) => group.length === 0)) return refuse('unusable', 'too-few-frames');
  if (frames.length > limits.maxFrames) return refuse('unusable', 'too-many-frames');
  if (frames.some((frame) => frame.byteLength > limits.maxFrameBytes))
    return refuse('unusable', 'image-too-large');
  return undefined;
}

/** Returns the face in each frame. It stops at a frame without exactly one face, or one that `checkFace` refuses. */
async function collectFaces(
  frames: readonly Frame[],
  vision: Vision,
  checkFace: (face: Face, earlier: readonly Face[]) => BiometricRefusal | undefined,
): Promise<Face[] | BiometricRefusal> {
  const faces: Face[] = [];
  for (const frame of frames) {
    const face = await vision.findFace(frame);
    if (typeof face === 'string') return refuse('unusable', face);
    const refusal = checkFace(face, faces);
    if (refusal) return refusal;
    faces.push(face);
  }
  return faces;
}

/** Makes a template, provided that every frame shows the same person facing the camera. */
export async function judgeEnrolment(
  frames: readonly Frame[],
  vision: Vision,
): Promise<{ readonly ok: true; readonly template: Uint8Array } | BiometricRefusal> {
  const faces = await collectFaces(frames, vision, (face, earlier) => {
    if (!earlier.every(({ descriptor }) => isSamePerson(descriptor, face.descriptor)))
      return refuse('unusable', 'face-changed');
    return facesCamera(face) ? undefined : refuse('unusable', 'not-facing-camera');
  });
  if (!Array.isArray(faces)) return faces;
  return { ok: true, template: writeTemplate(faces.map(({ descriptor }) => descriptor)) };
}

/** Passes if every frame shows the enrolled person alone, who turns as each step asks and never the other way. */
export async function judgeSelfie(
  enrolled: Float32Array,
  { baseline, steps }: Selfie,
  vision: Vision,
): Promise<{ readonly ok: true } | BiometricRefusal> {
  const refuseOthers = (detail: string) => (face: Face) =>
    isSamePerson(enrolled, face.descriptor) ? undefined : refuse('face-mismatch', detail);

  const baselineFaces = await collectFaces(baseline, vision, refuseOthers('another-person'));
  if (!Array.isArray(baselineFaces)) return baselineFaces;
  const atRest = baselineFaces.at(-1);
  if (!atRest || !baselineFaces.every(facesCamera)) return refuse('unusable', 'not-facing-camera');
  if (steps.length === 0) return refuse('liveness-failed', 'no-movement');

  for (const { movement, frames } of steps) {
    const faces = await collectFaces(frames, vision, refuseOthers('face-changed'));
    if (!Array.isArray(faces)) return faces;
    const fault = await findStepFault(movement, atRest, faces, vision);
    if (fault) return refuse('liveness-failed', fault);
  }
  return { ok: true };
}

async function findStepFault(movement: Movement, atRest: Face, faces: readonly Face[], vision: Vision) {
  const direction = { 'turn-left': 1, 'turn-right': -1 }[movement];
  const measureTurn = ({ yaw }: Face) => (yaw - atRest.yaw) * direction;
  // Without this, shaking the head would answer every challenge.
  if (faces.some((face) => measureTurn(face) <= -thresholds.minTurnDegrees)) return 'wrong-movement';
  const turned = faces.filter((face) => measureTurn(face) >= thresholds.minTurnDegrees);
  if (turned.length === 0) return 'no-movement';
  for (const { patch } of turned)
    if ((await vision.measureParallax(atRest.patch, patch)) * direction >= thresholds.minParallax)
      return undefined;
  return 'flat-face';
}
