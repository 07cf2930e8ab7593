import * as z from 'zod';
import { post } from '../../http/device-route.js';
import { action, bytes, nonce } from '../../http/fields.js';
import type { Route } from '../../http/route.js';
import { step } from '../../proofs/step.js';
import { abandonCapture, finishCapture } from './endings.js';
import { hintForEnrolment, hintForTap, startCapture } from './framing.js';
import { stepCapture } from './steps.js';

const bodies = {
  start: z.object({ action, stepTimeoutMs: z.int().min(0).optional() }),
  hint: z.object({ action, nonce, frame: bytes }),
  step: z.object({ action, nonce, baseline: bytes, sequence: z.int().min(0), frame: bytes.optional() }),
  finish: z.object({ action, nonce, digest: bytes }),
  fault: z.object({ action, nonce }),
  enrolmentHint: z.object({ frame: bytes }),
};

// A hint counts for nothing, and a capture takes each `sequence` once.
const withFrame = { limit: 'framesBodyBytes', isIdempotent: true } as const;

export const guidedRoutes: readonly Route[] = [
  step('selfie-start', 4, bodies.start, startCapture),
  step('selfie-hint', 4, bodies.hint, hintForTap, { ...withFrame, framesOf: ({ frame }) => [frame] }),
  step('selfie-step', 4, bodies.step, stepCapture, {
    ...withFrame,
    framesOf: ({ baseline, frame }) => (frame ? [baseline, frame] : [baseline]),
  }),
  step('selfie-finish', 4, bodies.finish, finishCapture, { framesOf: ({ digest }) => [digest] }),
  step('selfie-fault', 4, bodies.fault, abandonCapture),
  post('/device/face/hint', bodies.enrolmentHint, hintForEnrolment, 'framesBodyBytes'),
];
