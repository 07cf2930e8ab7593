import type * as z from 'zod';
import type { Caller, Context } from '../context.js';
import type { AuthLevel } from '../engine.js';
import { submitAnswer } from '../proofs/answer.js';
import { listCredentials, revokeCredential } from '../proofs/credentials.js';
import { challengeDevice, proveDevice } from '../proofs/device.js';
import { enrolFace, enrolKey, finishWebAuthnEnrolment, startWebAuthnEnrolment } from '../proofs/enrolment.js';
import { provePassword } from '../proofs/password.js';
import { challengeSelfie, proveSelfie } from '../proofs/selfie.js';
import { readTap, type Tap } from '../proofs/tap.js';
import { Problem, Refusal } from '../refusals.js';
import { describeIssues } from '../settings.js';
import { assertJson, readBody } from './body.js';
import { listHistory, listPending } from './lists.js';
import type { Call, Route } from './route.js';
import { bodies, queries } from './schemas.js';

type BodyLimit = 'bodyBytes' | 'framesBodyBytes';

function parse<Input>(schema: z.ZodType<Input>, value: unknown): Input {
  const result = schema.safeParse(value);
  if (!result.success) throw new Problem('invalid-request', describeIssues(result.error));
  return result.data;
}

function parseBytes(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    // The parser's own message quotes the text, which may be a password.
    throw new Problem('invalid-request', 'Expected JSON in UTF-8.');
  }
}

const get = <Query>(
  path: string,
  input: z.ZodType<Query>,
  handle: (call: Call, query: Query) => Promise<object>,
): Route => ({
  method: 'GET',
  path,
  input,
  // REL-ID's callers write an unset filter as "".
  handle: (call) =>
    handle(call, parse(input, Object.fromEntries(Object.entries(call.query()).filter(([, value]) => value)))),
});

const post = <Body>(
  path: string,
  input: z.ZodType<Body>,
  handle: (context: Context, user: Caller, body: Body, id: string) => Promise<object>,
  limit: BodyLimit = 'bodyBytes',
): Route => ({
  method: 'POST',
  path,
  input,
  async handle({ context, caller, id }) {
    assertJson(caller.request);
    const body = parse(input, parseBytes(await readBody(caller.request, context.settings.limits[limit])));
    return handle(context, caller, body, id).catch((error) => {
      if (error instanceof Refusal) {
        const { reason, fields } = error;
        context.log({
          level: 'info',
          event: 'refused',
          route: path,
          userId: caller.id,
          reason,
          detail: fields.detail,
        });
      }
      throw error;
    });
  },
});

/** A step in the proof of one level. */
const step = <Body extends { action: string }>(
  name: string,
  level: AuthLevel,
  input: z.ZodType<Body>,
  handle: (context: Context, tap: Tap, body: Body) => Promise<object>,
  limit?: BodyLimit,
): Route =>
  post(
    `/device/notifications/:id/${name}`,
    input,
    async (context, user, body, id) =>
      handle(context, await readTap(context, user, id, body.action, level), body),
    limit,
  );

export const deviceRoutes: readonly Route[] = [
  get('/device/notifications', queries.list, listPending),
  get('/device/history', queries.history, listHistory),

  step('password-proof', 1, bodies.passwordProof, (context, tap, { password }) =>
    provePassword(context, tap, password),
  ),
  step('device-challenge', 3, bodies.deviceChallenge, (context, tap, { kind }) =>
    challengeDevice(context, tap, kind),
  ),
  step('device-proof', 3, bodies.deviceProof, proveDevice),
  step('selfie-challenge', 4, bodies.selfieChallenge, challengeSelfie),
  step('selfie-proof', 4, bodies.selfieProof, proveSelfie, 'framesBodyBytes'),
  post('/device/notifications/:id/answer', bodies.answer, (context, user, body, id) =>
    submitAnswer(context, user, id, body),
  ),

  post('/device/webauthn/options', bodies.webAuthnOptions, startWebAuthnEnrolment),
  post('/device/webauthn', bodies.webAuthn, finishWebAuthnEnrolment),
  post('/device/keys', bodies.key, enrolKey),
  post('/device/face', bodies.face, enrolFace, 'framesBodyBytes'),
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
    handle: async ({ context, caller, id }) => ({ revoked: await revokeCredential(context, caller, { id }) }),
  },
];
