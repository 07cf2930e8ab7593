import type { BiometricRefusal, Frame, Movement, Selfie } from '../selfie/provider.js';
import { limits } from './limits.js';
import type { Face, Vision } from './messages.js';
import { distance, writeTemplate } from './template.js';
import { thresholds } from './thresholds.js';

export const refuse = (reason: BiometricRefusal['reason'], detail: string): BiometricRefusal => ({
  ok: false,
  reason,
  detail,
});

export const isSamePerson = (a: Float32Array, b: Float32Array) => distance(a, b) <= thresholds.distance;
const facesCamera = ({ yaw }: Face) => Math.abs(yaw) <= thresholds.facing;

/** Refuses what is too much or too little, before it takes a place in the queue. */
export function checkSizes(groups: readonly (readonly Frame[])[]): BiometricRefusal | undefined {
  const frames = groups.flat();
  if (groups.some((group) => group.length === 0)) return refuse('unusable', 'too-few-frames');
  if (frames.length > limits.frames) return refuse('unusable', 'too-many-frames');
  if (frames.some((frame) => frame.byteLength > limits.frameBytes))
    return refuse('unusable', 'image-too-large');
  return undefined;
}

/** The face in each frame, as long as there is exactly one and no objection to it. */
async function facesIn(
  frames: readonly Frame[],
  vision: Vision,
  objection: (face: Face, earlier: readonly Face[]) => BiometricRefusal | undefined,
): Promise<Face[] | BiometricRefusal> {
  const faces: Face[] = [];
  for (const frame of frames) {
    const sighting = await vision.look(frame);
    if (typeof sighting === 'string') return refuse('unusable', sighting);
    const refusal = objection(sighting, faces);
    if (refusal) return refusal;
    faces.push(sighting);
  }
  return faces;
}

/** A template is made only of one person who faces the camera. */
export async function judgeEnrolment(
  frames: readonly Frame[],
  vision: Vision,
): Promise<{ readonly ok: true; readonly template: Uint8Array } | BiometricRefusal> {
  const faces = await facesIn(frames, vision, (face, earlier) => {
    if (!earlier.every(({ descriptor }) => isSamePerson(descriptor, face.descriptor)))
      return refuse('unusable', 'face-changed');
    return facesCamera(face) ? undefined : refuse('unusable', 'not-facing-camera');
  });
  if (!Array.isArray(faces)) return faces;
  return { ok: true, template: writeTemplate(faces.map(({ descriptor }) => descriptor)) };
}

/** Passes the enrolled person, alone in every frame, who turns as each step asks and never the other way. */
export async function judgeSelfie(
  enrolled: Float32Array,
  { baseline, steps }: Selfie,
  vision: Vision,
): Promise<{ readonly ok: true } | BiometricRefusal> {
  const unlessEnrolled = (detail: string) => (face: Face) =>
    isSamePerson(enrolled, face.descriptor) ? undefined : refuse('face-mismatch', detail);

  const atRest = await facesIn(baseline, vision, unlessEnrolled('another-person'));
  if (!Array.isArray(atRest)) return atRest;
  const rest = atRest.at(-1);
  if (!rest || !atRest.every(facesCamera)) return refuse('unusable', 'not-facing-camera');
  if (steps.length === 0) return refuse('liveness-failed', 'no-movement');

  for (const { movement, frames } of steps) {
    const faces = await facesIn(frames, vision, unlessEnrolled('face-changed'));
    if (!Array.isArray(faces)) return faces;
    const fault = await faultInStep(movement, rest, faces, vision);
    if (fault) return refuse('liveness-failed', fault);
  }
  return { ok: true };
}

async function faultInStep(movement: Movement, rest: Face, faces: readonly Face[], vision: Vision) {
  const direction = { 'turn-left': 1, 'turn-right': -1 }[movement];
  const turnOf = ({ yaw }: Face) => (yaw - rest.yaw) * direction;
  // Without this, shaking the head would answer every challenge.
  if (faces.some((face) => turnOf(face) <= -thresholds.turn)) return 'wrong-movement';
  const turned = faces.filter((face) => turnOf(face) >= thresholds.turn);
  if (turned.length === 0) return 'no-movement';
  for (const { patch } of turned)
    if ((await vision.parallax(rest.patch, patch)) * direction >= thresholds.parallax) return undefined;
  return 'flat-face';
}
