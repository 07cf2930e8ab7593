import * as z from 'zod';
import { credential, enrolment, keyKind, nonce } from '../http/fields.js';
import type { Routes } from '../http/route.js';
import { listCredentials, revokeCredential } from './credentials.js';
import { enrolKey, finishWebAuthnEnrolment, startWebAuthnEnrolment } from './enrolment.js';
import { enrolmentRoute } from './enrolment-route.js';

const bodies = {
  webAuthnOptions: z.object(enrolment),
  webAuthn: z.object({ nonce, registration: credential }),
  key: z.object({ kind: keyKind, publicKey: z.string().min(1).max(2000), ...enrolment }),
};

export const enrolmentRoutes: Routes = {
  device: [
    enrolmentRoute('/device/webauthn/options', bodies.webAuthnOptions, startWebAuthnEnrolment),
    enrolmentRoute('/device/webauthn', bodies.webAuthn, finishWebAuthnEnrolment),
    enrolmentRoute('/device/keys', bodies.key, enrolKey),
    {
      method: 'DELETE',
      path: '/device/face',
      handle: async ({ context, caller }) => ({
        revoked: await revokeCredential(context, caller, { kind: 'face' }),
      }),
    },
    {
      method: 'GET',
      path: '/device/credentials',
      handle: async ({ context, caller }) => ({ credentials: await listCredentials(context, caller.key) }),
    },
    {
      method: 'DELETE',
      path: '/device/credentials/:id',
      handle: async ({ context, caller, id }) => ({
        revoked: await revokeCredential(context, caller, { id }),
      }),
    },
  ],
};
