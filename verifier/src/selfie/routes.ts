import * as z from 'zod';
import { enrolledReply, enrolmentFields } from '../enrolment/enrolments.js';
import { boundedList, bytes, nonce } from '../http/fields.js';
import { type Call, components, type Route, reply } from '../http/route.js';
import { Problem } from '../runtime/refusals.js';
import { ticketKind } from '../storage/tickets.js';
import { proofReply } from '../taps/proofs.js';
import { invalidChallenge, type Tap } from '../taps/tap.js';
import { toRefusal } from './faces.js';
import { createGuidedRoutes } from './guided/routes.js';
import type { Movement } from './provider.js';
import {
  assertMayBegin,
  assertProviderReady,
  movementSchema,
  randomMovements,
  readFramesBody,
  requireFace,
  requireSelfieSettings,
  type SelfieDependencies,
} from './selfie.js';

// The timed capture, and the enrolment of a face from frames.

const frame = bytes.meta({
  contentEncoding: 'base64',
  description: 'An encoded image that is not mirrored.',
});
components.add(frame, { id: 'Frame' });
const frameList = boundedList(frame, 32);

const proofBody = z.object({
  nonce,
  baseline: frameList.describe('Taken while the person looked straight at the camera.'),
  steps: boundedList(frameList, 8).describe(
    'For each movement in order, the frames taken while it was asked for.',
  ),
});
const faceBody = z.object({ frames: frameList, ...enrolmentFields });

const challenges = ticketKind<{ readonly movements: readonly Movement[] }>('selfie-challenge');

/** A timed capture gets all its movements at once. */
async function issueChallenge(deps: SelfieDependencies, tap: Tap) {
  await assertMayBegin(deps, tap);
  await deps.faces.challenges.spend(tap);
  const movements = randomMovements(requireSelfieSettings(deps).movements);
  // The lifetime fits four movements at the slowest pace that an app may set.
  const expiresInMs = Math.ceil(deps.proofs.lifetimeMs * Math.max(1, movements.length / 4));
  const expiresAt = Date.now() + expiresInMs;
  const nonce = await tap.store.tickets.issue(challenges, tap.binding, { movements }, expiresAt);
  return { nonce, movements, expiresInMs };
}

/** The frames go to the provider and nowhere else. */
async function proveSelfie(deps: SelfieDependencies, tap: Tap, body: z.output<typeof proofBody>) {
  const { provider } = requireSelfieSettings(deps);
  const challenge = await tap.store.tickets.take(challenges, tap.binding, body.nonce);
  if (!challenge) throw invalidChallenge();
  const { movements } = challenge;
  if (body.steps.length !== movements.length) {
    const message = `steps: found ${body.steps.length}; expected ${movements.length}, one for each movement.`;
    throw new Problem('invalid-request', message);
  }
  const steps = movements.map((movement, index) => ({ movement, frames: body.steps[index] ?? [] }));
  const selfie = { baseline: body.baseline, steps };
  const { credential, template } = await requireFace(deps, tap);
  return deps.faces.verify(tap, credential, (signal) => provider.verify({ template, selfie, signal }));
}

async function enrolFace(deps: SelfieDependencies, call: Call, body: z.output<typeof faceBody>) {
  const { faces, hooks } = deps;
  const { provider, templateKeys } = requireSelfieSettings(deps);
  await assertProviderReady(deps);
  const grant = await faces.requireApproval(call, body);
  // The try counts whatever comes of it, since frames that make the provider fail cost it the most.
  await faces.enrolmentTries.spend(call);
  const result = await hooks.call('provider.enrol', (signal) =>
    provider.enrol({ frames: body.frames, signal }),
  );
  // An empty template would match everyone in some libraries.
  if (result?.ok !== true || !(result.template?.byteLength > 0)) throw toRefusal(result);
  const { template } = result;
  const [key] = templateKeys;
  return faces.save(call, { name: body.name, template, key, externalId: provider.id, grant });
}

export const createSelfieRoutes = (deps: SelfieDependencies): Route[] => [
  deps.proofs.step('selfie-challenge', 4, {
    operationId: 'getSelfieChallenge',
    summary: 'Level 4: get the movements to make',
    input: z.object({}),
    reply: reply('Good once.', {
      nonce: z.string(),
      movements: z.array(movementSchema),
      expiresInMs: z.int(),
    }),
    handle: (tap) => issueChallenge(deps, tap),
  }),
  deps.proofs.step('selfie-proof', 4, {
    operationId: 'proveSelfie',
    summary: 'Level 4: check the frames',
    input: proofBody,
    reply: proofReply,
    readFrames: (call) => readFramesBody(deps, call),
    listFrames: ({ baseline, steps }) => baseline.concat(...steps),
    handle: (tap, body) => proveSelfie(deps, tap, body),
  }),
  deps.enrolments.route('/device/face', {
    operationId: 'enrolFace',
    summary: 'Enrol a face, in place of any earlier one',
    input: faceBody,
    reply: enrolledReply,
    readFrames: (call) => readFramesBody(deps, call),
    handle: (call, body) => enrolFace(deps, call, body),
  }),
  ...createGuidedRoutes(deps),
];
