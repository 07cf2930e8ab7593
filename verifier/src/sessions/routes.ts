import * as z from 'zod';
import { enrolmentRoute } from '../enrolment/enrolment-route.js';
import { action, enrolment, nonce } from '../http/fields.js';
import type { Routes } from '../http/route.js';
import { step } from '../proofs/step.js';
import { finishEnrolment, startEnrolment } from './enrol.js';
import { openSession, proveSession } from './prove.js';

export const sessionRoutes: Routes = {
  device: [
    step('liveness-session', 4, z.object({ action }), openSession),
    step('liveness-proof', 4, z.object({ action, nonce }), proveSession),
    enrolmentRoute('/device/liveness/session', z.object(enrolment), startEnrolment),
    enrolmentRoute('/device/liveness', z.object({ nonce }), finishEnrolment),
  ],
};
