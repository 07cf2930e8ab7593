import { enrolmentRoutes } from './enrolment/routes.js';
import { healthRoutes } from './http/health.js';
import type { Routes } from './http/route.js';
import { liveRoutes } from './live/routes.js';
import { proofRoutes } from './proofs/routes.js';
import { receiptRoutes } from './receipts/routes.js';
import { requestRoutes } from './requests/routes.js';
import { selfieRoutes } from './selfie/routes.js';
import { sessionRoutes } from './sessions/routes.js';

export const routes: readonly Routes[] = [
  requestRoutes,
  liveRoutes,
  proofRoutes,
  selfieRoutes,
  sessionRoutes,
  enrolmentRoutes,
  receiptRoutes,
  healthRoutes,
];
