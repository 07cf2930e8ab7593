import { credentialsFor, proveWith } from '../enrolment/credentials.js';
import { Lockout } from '../locks/lockout.js';
import { invalidChallenge, type Tap } from '../proofs/tap.js';
import { ticketKind } from '../proofs/tickets-table.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Refusal } from '../runtime/refusals.js';
import { openTemplate } from '../selfie/templates.js';
import { openAtVendor, refusalOf, sessionSettingsOf } from './vendor.js';
import { externalIdOf, vendorFaceOf } from './vendor-face.js';

/** The app names a session only by this ticket, so it cannot bring one of another tap, user or its own making. */
const sessionTicket = ticketKind<{ readonly sessionId: string; readonly faceId: string }>('liveness-session');

async function enrolledFace(context: Context, tap: Tap) {
  const { provider, templateKeys } = sessionSettingsOf(context.settings);
  const [credential] = await credentialsFor(context, tap, 'face');
  const face = vendorFaceOf(credential);
  if (face?.providerId !== provider.id) {
    throw new Refusal('not-enrolled', 'The face has another provider.', { detail: 'provider-changed' });
  }
  const template = openTemplate(credential.material, templateKeys, tap.user.id, externalIdOf(face));
  if (template) return { credential, template, faceId: face.faceId };
  const detail = 'template-unreadable';
  context.log({ level: 'error', event: detail, userId: tap.user.id, credentialId: credential.id });
  throw new Refusal('not-enrolled', 'No key in livenessSessions.templateKeys opens the face.', { detail });
}

/** Level 4, before the vendor's component runs. */
export async function openSession(context: Context, tap: Tap) {
  const { faceId } = await enrolledFace(context, tap);
  await new Lockout(context, tap.user, 'selfie').assertOpen();

  // Each session counts until one is passed: the vendor bills for it, and its component may show a failure
  // that the app then never asks about.
  const sessions = new Lockout(context, tap.user, 'selfie-challenge');
  const session = await sessions.reserveFor(() => openAtVendor(context, 'verify', faceId));
  await sessions.fail();

  const data = { sessionId: session.sessionId, faceId };
  const expiresAt = Date.now() + session.expiresInMs;
  const nonce = await context.store.tickets.issue(sessionTicket, tap.binding, data, expiresAt);
  return { nonce, ...session };
}

/** Level 4, after it. The verdict comes from the vendor: the app only says when to ask. */
export async function proveSession(context: Context, tap: Tap, { nonce }: { readonly nonce: string }) {
  const { provider } = sessionSettingsOf(context.settings);
  const session = await context.store.tickets.take(sessionTicket, tap.binding, nonce, Date.now());
  if (!session) throw invalidChallenge();
  const { credential, template, faceId } = await enrolledFace(context, tap);
  if (faceId !== session.faceId) throw invalidChallenge();

  const attempts = new Lockout(context, tap.user, 'selfie');
  const verdict = await attempts.reserveFor(() =>
    callHook(context, 'provider.verify', (signal) => provider.verify({ ...session, template, signal })),
  );
  if (verdict?.ok !== true) throw refusalOf(verdict, await attempts.fail());

  const proof = await attempts.pass((store) => proveWith(context, store, tap, credential));
  await context.store.counts.clear(tap.user.key, 'selfie-challenge');
  return { proof };
}
