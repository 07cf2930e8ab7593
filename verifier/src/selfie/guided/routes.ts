import * as z from 'zod';
import { devicePost } from '../../http/device-routes.js';
import { bytes, nonce } from '../../http/fields.js';
import { createRateLimit } from '../../http/rate-limit.js';
import { type Route, type RouteCall, reply } from '../../http/route.js';
import { proofReply } from '../../taps/proofs.js';
import { movementSchema, readFramesBody, type SelfieDependencies } from '../selfie.js';
import { abandonCapture, finishCapture, hintSchema } from './capture.js';
import { getEnrolmentHint, getTapHint, startCapture } from './framing.js';
import { advanceCapture } from './steps.js';

/** For each user, on each instance. The camera adapters ask for two a second. */
const hintsPerMinute = 150;

const captureNonce = nonce.describe('From selfie-start.');
const frame = bytes.describe('Base64 of an encoded image that is not mirrored.');
const hint = hintSchema.optional();
const guided = z.boolean();

const stepBody = z.object({
  nonce: captureNonce,
  baseline: bytes.describe('From selfie-hint; the same in every step.'),
  sequence: z
    .int()
    .min(0)
    .describe('Rises with each request. A frame that a later one overtook is not judged.'),
  frame: frame.optional(),
});

const stepReply = reply(
  'Where the capture stands. The first call reveals a movement and counts an attempt.',
  {
    done: z.boolean(),
    instruction: z.enum(['look-straight', ...movementSchema.options]).optional(),
    step: z.int().optional(),
    timeLeftMs: z
      .int()
      .optional()
      .describe('Long gaps between frames put the deadline off, until the step has lasted 20,000.'),
    hint,
    digest: z.string().optional(),
  },
);

export function createGuidedRoutes(selfie: SelfieDependencies): Route[] {
  const deps = { ...selfie, countHint: createRateLimit(hintsPerMinute) };
  const { proofs } = deps;
  const readFrames = (call: RouteCall) => readFramesBody(deps, call);
  return [
    proofs.step('selfie-start', 4, {
      operationId: 'startGuidedSelfie',
      summary: 'Level 4, guided: ask before the camera opens',
      description: 'Checks the signature, the number, the enrolment, the locks and the provider.',
      input: z.object({
        stepTimeoutMs: z.int().min(0).optional().describe("Lengthens each step's time, up to 20,000."),
      }),
      reply: reply(
        'Nothing is counted. Where the provider cannot guide there is no nonce: use selfie-challenge.',
        { guided, nonce: z.string().optional(), steps: z.int() },
      ),
      handle: (tap, { stepTimeoutMs }) => startCapture(deps, tap, stepTimeoutMs),
    }),
    proofs.step('selfie-hint', 4, {
      operationId: 'getSelfieHint',
      summary: 'Level 4, guided: judge the framing',
      description:
        'The provider gets no template, so no hint tells whether the face matches. Each user may ask 150 times a minute on each instance.',
      input: z.object({ nonce: captureNonce, frame }),
      reply: reply('A hint, or else an encrypted baseline. Nothing is counted.', {
        guided,
        hint,
        baseline: z.string().optional(),
      }),
      readFrames,
      listFrames: ({ frame }) => [frame],
      isIdempotent: true, // A hint counts for nothing.
      handle: (tap, { nonce, frame }) => getTapHint(deps, tap, nonce, frame),
    }),
    proofs.step('selfie-step', 4, {
      operationId: 'advanceSelfie',
      summary: 'Level 4, guided: judge one frame',
      description:
        'The first new turn decides, and the wrong way fails at once. The last attempt sets the lock while it runs, and a pass lifts that lock.',
      input: stepBody,
      reply: stepReply,
      readFrames,
      listFrames: ({ baseline, frame }) => (frame ? [baseline, frame] : [baseline]),
      isIdempotent: true, // A capture takes each `sequence` once.
      handle: (tap, body) => advanceCapture(deps, tap, body),
    }),
    proofs.step('selfie-finish', 4, {
      operationId: 'finishSelfie',
      summary: 'Level 4, guided: get the proof',
      description: "A signer's signature covers a hash chain of the baseline and of each turn that counted.",
      input: z.object({ nonce: captureNonce, digest: bytes.describe('From the last step.') }),
      reply: proofReply,
      listFrames: ({ digest }) => [digest],
      handle: (tap, { nonce, digest }) => finishCapture(deps, tap, nonce, digest),
    }),
    proofs.step('selfie-fault', 4, {
      operationId: 'reportSelfieFault',
      summary: 'Level 4, guided: end a capture that a fault broke off',
      input: z.object({ nonce: captureNonce }),
      reply: reply('The capture is over, and its attempt may have been given back.', {}),
      handle: (tap, { nonce }) => abandonCapture(deps.faces, tap, nonce),
    }),
    devicePost('/device/face/hint', {
      operationId: 'getEnrolmentHint',
      summary: 'Judge the framing before an enrolment',
      description: 'Each user may ask 150 times a minute on each instance.',
      input: z.object({ frame }),
      reply: reply('With no hint, the frame is fit or the provider cannot guide.', { guided, hint }),
      readFrames,
      handle: (call, { frame }) => getEnrolmentHint(deps, call, frame),
    }),
  ];
}
