import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { summarize } from '../credentials/routes.js';
import { listCredentials } from '../credentials/table.js';
import { type EnrolmentFields, enrolledReply, enrolmentFields, type Grant } from '../enrolment/enrolments.js';
import { nonce } from '../http/fields.js';
import type { Call, Route } from '../http/route.js';
import { toRefusal } from '../selfie/faces.js';
import { UserErased } from '../storage/erasure-fence.js';
import type { Key } from '../storage/key.js';
import type { Store } from '../storage/store.js';
import { ticketKind } from '../storage/tickets.js';
import { invalidChallenge } from '../taps/tap.js';
import { cancelErasure, scheduleErasure, type VendorErasures } from './erasures.js';
import {
  maxSessionLifetimeMs,
  openAtVendor,
  requireSessionSettings,
  type SessionDependencies,
  sessionReply,
  unusableSession,
} from './vendor.js';
import { parseVendorFace, toExternalId, type VendorFace } from './vendor-face.js';

const enrolmentTicket = ticketKind<{
  readonly face: VendorFace;
  readonly sessionId: string;
  readonly grant: Grant;
  readonly name: string | undefined;
}>('liveness-enrolment');

/** Time for an enrolment that is finished at the last moment to be saved. */
const marginMs = 60_000;

async function startEnrolment(deps: SessionDependencies, call: Call, fields: EnrolmentFields) {
  const { faces, hooks } = deps;
  const { provider } = requireSessionSettings(deps);
  const grant = await faces.requireApproval(call, fields);
  const face = { faceId: randomUUID(), providerId: provider.id };
  const session = await faces.enrolmentTries.reserveFor(call, async () => {
    // The vendor may get a face although the app never comes back. So it is erased, unless it is saved first.
    const maxDurationMs = maxSessionLifetimeMs + 2 * hooks.timeoutMs + marginMs;
    await scheduleErasure(call.store, face, Date.now() + maxDurationMs);
    return openAtVendor(deps, 'enrol', face.faceId);
  });
  await faces.enrolmentTries.fail(call);

  const expiresAt = Date.now() + session.expiresInMs;
  const data = { face, sessionId: session.sessionId, grant, name: fields.name };
  const ticket = await call.store.tickets.issue(enrolmentTicket, { user: call.caller.key }, data, expiresAt);
  return { nonce: `${face.faceId}.${ticket}`, ...session };
}

async function finishEnrolment(deps: SessionDependencies, call: Call, nonce: string) {
  const { store, caller } = call;
  const { provider, templateKeys } = requireSessionSettings(deps);
  const [faceId, ticket = ''] = nonce.split('.');
  const started = await store.tickets.take(enrolmentTicket, { user: caller.key }, ticket);
  if (started?.face.providerId !== provider.id) {
    // After a lost reply the ticket is gone, and the face is there.
    const enrolled = await listCredentials(store, caller.key);
    const saved = enrolled.find((credential) => parseVendorFace(credential)?.faceId === faceId);
    if (saved) return { credential: summarize(saved) };
    throw invalidChallenge();
  }

  const { face, sessionId, grant, name } = started;
  const result = await deps.hooks.call('provider.enrol', (signal) =>
    provider.enrol({ faceId: face.faceId, sessionId, signal }),
  );
  if (result?.ok !== true) throw toRefusal(result, undefined, unusableSession);

  const template = result.template ?? new Uint8Array();
  const newFace = { name, template, key: templateKeys[0], externalId: toExternalId(face), grant };
  try {
    return await deps.faces.save(call, newFace, async (transaction) => {
      if (!(await cancelErasure(transaction, face))) throw invalidChallenge();
    });
  } catch (error) {
    if (error instanceof UserErased) await deps.erasures.eraseEarly(face);
    throw error;
  }
}

/** Ends a user's unfinished enrolments, whose faces the vendor may have already. */
export async function abandonEnrolments(erasures: VendorErasures, store: Store, user: Key): Promise<void> {
  const unfinished = await store.tickets.takeAll(enrolmentTicket, user);
  await Promise.all(unfinished.map(({ face }) => erasures.eraseEarly(face)));
}

export const createSessionEnrolmentRoutes = (deps: SessionDependencies): Route[] => [
  deps.enrolments.route('/device/liveness/session', {
    operationId: 'startLivenessEnrolment',
    summary: "Open a vendor's session that enrols a face",
    input: z.object(enrolmentFields),
    reply: sessionReply,
    handle: (call, fields) => startEnrolment(deps, call, fields),
  }),
  deps.enrolments.route('/device/liveness', {
    operationId: 'finishLivenessEnrolment',
    summary: "Enrol that session's face, in place of any earlier one",
    input: z.object({ nonce }),
    reply: enrolledReply,
    handle: (call, { nonce }) => finishEnrolment(deps, call, nonce),
  }),
];
