import { randomUUID } from 'node:crypto';
import { assertApproved, type Grant } from '../enrolment/approval.js';
import { summaryOf } from '../enrolment/credentials.js';
import { type Enrolment, save } from '../enrolment/enrolment.js';
import { Lockout } from '../locks/lockout.js';
import { invalidChallenge } from '../proofs/tap.js';
import { ticketKind } from '../proofs/tickets-table.js';
import type { Caller, Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { sealTemplate } from '../selfie/templates.js';
import { UserErased } from '../storage/erasure-fence.js';
import type { Key } from '../storage/key.js';
import { cancelErasure, eraseEarly, scheduleErasure } from './erasures.js';
import { maxSessionLifetimeMs, openAtVendor, refusalOf, sessionSettingsOf } from './vendor.js';
import { externalIdOf, type VendorFace, vendorFaceOf } from './vendor-face.js';

const enrolmentTicket = ticketKind<{
  readonly face: VendorFace;
  readonly sessionId: string;
  readonly grant: Grant;
  readonly name: string | undefined;
}>('liveness-enrolment');

/** Time for an enrolment that is finished at the last moment to be saved. */
const marginMs = 60_000;

export async function startEnrolment(context: Context, user: Caller, enrolment: Enrolment) {
  const { settings, store } = context;
  const { provider } = sessionSettingsOf(settings);
  const tries = new Lockout(context, user, 'face-enrolment');
  await tries.assertOpen();
  const grant = await assertApproved(context, user, 'face', enrolment);
  const face = { faceId: randomUUID(), providerId: provider.id };
  const session = await tries.reserveFor(async () => {
    // The vendor may get a face although the app never comes back. So it is erased, unless it is saved first.
    const longestMs = maxSessionLifetimeMs + 2 * settings.limits.hookTimeoutMs + marginMs;
    await scheduleErasure(store, face, Date.now() + longestMs);
    return openAtVendor(context, 'enrol', face.faceId);
  });
  await tries.fail();

  const expiresAt = Date.now() + session.expiresInMs;
  const data = { face, sessionId: session.sessionId, grant, name: enrolment.name };
  const ticket = await store.tickets.issue(enrolmentTicket, { user: user.key }, data, expiresAt);
  return { nonce: `${face.faceId}.${ticket}`, ...session };
}

export async function finishEnrolment(context: Context, user: Caller, { nonce }: { readonly nonce: string }) {
  const { store } = context;
  const { provider, templateKeys } = sessionSettingsOf(context.settings);
  const [faceId, ticket = ''] = nonce.split('.');
  const started = await store.tickets.take(enrolmentTicket, { user: user.key }, ticket, Date.now());
  if (started?.face.providerId !== provider.id) {
    // After a lost reply the ticket is gone, and the face is there.
    const saved = (await store.credentials.list(user.key)).find(
      (one) => vendorFaceOf(one)?.faceId === faceId,
    );
    if (saved) return { credential: summaryOf(saved) };
    throw invalidChallenge();
  }

  const { face, sessionId, grant, name } = started;
  const result = await callHook(context, 'provider.enrol', (signal) =>
    provider.enrol({ faceId: face.faceId, sessionId, signal }),
  );
  if (result?.ok !== true) throw refusalOf(result);

  const externalId = externalIdOf(face);
  const material = sealTemplate(result.template ?? new Uint8Array(), templateKeys[0], user.id, externalId);
  return save(
    context,
    user,
    { kind: 'face', name: name || 'Face', material, externalId },
    grant,
    async (within) => {
      if (!(await cancelErasure(within, face))) throw invalidChallenge();
    },
  ).catch(async (error) => {
    if (error instanceof UserErased) await eraseEarly(context, face);
    throw error;
  });
}

/** Ends a user's unfinished enrolments, whose faces the vendor may have already. */
export async function abandonEnrolments(context: Context, user: Key): Promise<void> {
  const unfinished = await context.store.tickets.takeAll(enrolmentTicket, user);
  await Promise.all(unfinished.map(({ face }) => eraseEarly(context, face)));
}
