import * as z from 'zod';
import { post } from '../http/device-route.js';
import { action, bytes, credential, keyKind, nonce } from '../http/fields.js';
import type { Routes } from '../http/route.js';
import { readAnswerStatus, submitAnswer } from './answer.js';
import { challengeDevice, proveDevice } from './device.js';
import { provePassword } from './password.js';
import { step } from './step.js';
import { tapFields } from './tap.js';

const idempotencyKey = z.string().min(1).max(200);

const bodies = {
  passwordProof: z.object({ action, password: z.string().min(1).max(4096) }),
  deviceChallenge: z.object({ action, kind: z.enum(['webauthn', ...keyKind.options, 'unverified']) }),
  deviceProof: z.discriminatedUnion('kind', [
    z.object({ action, nonce, kind: z.literal('webauthn'), assertion: credential }),
    z.object({ action, nonce, kind: keyKind, signature: bytes }),
    z.object({ action, nonce, kind: z.literal('unverified') }),
  ]),
  answer: z.object({ action, proof: z.unknown().optional(), idempotencyKey }).extend(tapFields),
  status: z.object({ action, idempotencyKey }),
};

const isSelfSigned = ({ kind }: { kind: string }) => kind !== 'unverified';

export const proofRoutes: Routes = {
  device: [
    step('password-proof', 1, bodies.passwordProof, (context, tap, { password }) =>
      provePassword(context, tap, password),
    ),
    // A second challenge costs nothing, and a browser's user gesture is waiting for this one.
    step(
      'device-challenge',
      3,
      bodies.deviceChallenge,
      (context, tap, { kind }) => challengeDevice(context, tap, kind),
      { isSelfSigned, isIdempotent: true },
    ),
    step('device-proof', 3, bodies.deviceProof, proveDevice, { isSelfSigned }),
    post('/device/notifications/:id/answer', bodies.answer, submitAnswer),
    post('/device/notifications/:id/status', bodies.status, readAnswerStatus),
  ],
};
