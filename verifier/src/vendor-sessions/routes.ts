import * as z from 'zod';
import { nonce } from '../http/fields.js';
import type { Route } from '../http/route.js';
import { Refusal } from '../runtime/refusals.js';
import { ticketKind } from '../storage/tickets.js';
import { requireCredentials } from '../taps/eligible-credentials.js';
import { proofReply } from '../taps/proofs.js';
import { invalidChallenge, type Tap } from '../taps/tap.js';
import { createSessionEnrolmentRoutes } from './enrol.js';
import {
  openAtVendor,
  requireSessionSettings,
  type SessionDependencies,
  sessionReply,
  unusableSession,
} from './vendor.js';
import { parseVendorFace } from './vendor-face.js';

/** The app names a session only by this ticket, so it cannot bring one of another tap, user or its own making. */
const sessionTicket = ticketKind<{ readonly sessionId: string; readonly faceId: string }>('liveness-session');

async function requireVendorFace(deps: SessionDependencies, tap: Tap) {
  const { provider, templateKeys } = requireSessionSettings(deps);
  const [credential] = await requireCredentials(tap, 'face');
  const face = parseVendorFace(credential);
  if (face?.providerId !== provider.id)
    throw new Refusal('not-enrolled', 'The face has another provider.', { detail: 'provider-changed' });
  const unreadable = 'No key in livenessSessions.templateKeys opens the face.';
  const template = deps.faces.requireTemplate(tap, credential, templateKeys, unreadable);
  return { credential, template, faceId: face.faceId };
}

async function openSession(deps: SessionDependencies, tap: Tap) {
  const { attempts, challenges } = deps.faces;
  const { faceId } = await requireVendorFace(deps, tap);
  await attempts.assertUnlocked(tap);
  // Each session counts until one is passed: the vendor bills for it, and its component may show a failure
  // that the app then never asks about.
  const session = await challenges.reserveFor(tap, () => openAtVendor(deps, 'verify', faceId));
  await challenges.fail(tap);

  const data = { sessionId: session.sessionId, faceId };
  const expiresAt = Date.now() + session.expiresInMs;
  const nonce = await tap.store.tickets.issue(sessionTicket, tap.binding, data, expiresAt);
  return { nonce, ...session };
}

/** The verdict comes from the vendor: the app only says when to ask. */
async function proveSession(deps: SessionDependencies, tap: Tap, nonce: string) {
  const { provider } = requireSessionSettings(deps);
  const session = await tap.store.tickets.take(sessionTicket, tap.binding, nonce);
  if (!session) throw invalidChallenge();
  const { credential, template, faceId } = await requireVendorFace(deps, tap);
  if (faceId !== session.faceId) throw invalidChallenge();
  const ask = (signal: AbortSignal) => provider.verify({ ...session, template, signal });
  return deps.faces.verify(tap, credential, ask, unusableSession);
}

export const createSessionRoutes = (deps: SessionDependencies): Route[] => [
  deps.proofs.step('liveness-session', 4, {
    operationId: 'openLivenessSession',
    summary: 'Level 4: open a session at the liveness vendor',
    input: z.object({}),
    reply: sessionReply,
    handle: (tap) => openSession(deps, tap),
  }),
  deps.proofs.step('liveness-proof', 4, {
    operationId: 'proveLivenessSession',
    summary: "Level 4: have the verifier fetch the vendor's verdict",
    input: z.object({ nonce }),
    reply: proofReply,
    handle: (tap, { nonce }) => proveSession(deps, tap, nonce),
  }),
  ...createSessionEnrolmentRoutes(deps),
];
