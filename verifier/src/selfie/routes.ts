import * as z from 'zod';
import { enrolmentRoute } from '../enrolment/enrolment-route.js';
import { action, enrolment, frames, listOf, nonce } from '../http/fields.js';
import type { Routes } from '../http/route.js';
import { step } from '../proofs/step.js';
import { enrolFace } from './enrol-face.js';
import { guidedRoutes } from './guided/routes.js';
import { challengeSelfie, proveSelfie } from './selfie.js';

const bodies = {
  selfieChallenge: z.object({ action }),
  selfieProof: z.object({ action, nonce, baseline: frames, steps: listOf(frames, 8) }),
  face: z.object({ frames, ...enrolment }),
};

export const selfieRoutes: Routes = {
  device: [
    step('selfie-challenge', 4, bodies.selfieChallenge, challengeSelfie),
    step('selfie-proof', 4, bodies.selfieProof, proveSelfie, {
      limit: 'framesBodyBytes',
      framesOf: ({ baseline, steps }) => baseline.concat(...steps),
    }),
    enrolmentRoute('/device/face', bodies.face, enrolFace, 'framesBodyBytes'),
    ...guidedRoutes,
  ],
};
