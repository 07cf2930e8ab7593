import { credentialsFor, proveWith } from '../enrolment/credentials.js';
import { Lockout } from '../locks/lockout.js';
import type { Settings } from '../options.js';
import { invalidChallenge, type Tap } from '../proofs/tap.js';
import { ticketKind } from '../proofs/tickets-table.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Problem, Refusal, type RefusalFields } from '../runtime/refusals.js';
import { randomMovements, spendChallenge } from './challenge.js';
import type { BiometricRefusal, Frame, Movement } from './provider.js';
import { openTemplate } from './templates.js';

export interface SelfieEvidence {
  readonly nonce: string;
  readonly baseline: readonly Frame[];
  readonly steps: readonly (readonly Frame[])[];
}

const challengeTicket = ticketKind<{ readonly movements: readonly Movement[] }>('selfie-challenge');

export function selfieSettingsOf({ selfie, livenessSessions }: Settings): NonNullable<Settings['selfie']> {
  if (!selfie && livenessSessions) {
    const message = "This server takes no frames: the app must run the vendor's session.";
    throw new Refusal('unsupported', message, { detail: 'session-required' });
  }
  if (!selfie) throw new Refusal('unsupported', 'This server has no biometric provider.');
  return selfie;
}

export async function assertProviderReady(context: Context): Promise<void> {
  const { provider } = selfieSettingsOf(context.settings);
  await callHook(context, 'provider.ready', () => provider.ready?.()).catch(() => {
    const message = "The biometric provider could not start; the server's log says why.";
    throw new Refusal('unsupported', message, { detail: 'provider-unavailable' });
  });
}

/** Copies only a known reason and a short code, so that nothing else of a provider's reply can leak. */
export function trimmed(result: unknown): BiometricRefusal {
  const { reason, detail }: Partial<BiometricRefusal> = Object(result);
  return {
    ok: false,
    reason: reason === 'face-mismatch' || reason === 'liveness-failed' ? reason : 'unusable',
    ...(typeof detail === 'string' && /^[\w-]{1,60}$/.test(detail) && { detail }),
  };
}

export function refusalFrom(result: unknown, count?: RefusalFields): Refusal {
  const { reason, detail } = trimmed(result);
  const fields = { ...count, ...(detail && { detail }) };
  if (reason === 'face-mismatch') return new Refusal(reason, 'The face is not the expected one.', fields);
  if (reason === 'liveness-failed') return new Refusal(reason, 'The liveness test failed.', fields);
  return new Refusal('not-verified', 'The frames could not be judged.', { detail: 'unusable', ...fields });
}

export async function faceFor(context: Context, tap: Tap) {
  const { provider, templateKeys } = selfieSettingsOf(context.settings);
  const [credential] = await credentialsFor(context, tap, 'face');
  if (credential.externalId !== provider.id) {
    throw new Refusal('not-enrolled', 'The face was enrolled with another provider.', {
      detail: 'provider-changed',
    });
  }
  const template = openTemplate(credential.material, templateKeys, tap.user.id, provider.id);
  if (template) return { credential, template };
  context.log({
    level: 'error',
    event: 'template-unreadable',
    userId: tap.user.id,
    credentialId: credential.id,
  });
  throw new Refusal('not-enrolled', "None of the server's keys opens the face template.", {
    detail: 'template-unreadable',
  });
}

/** What must hold before a camera opens. It counts nothing. */
export async function assertMayBegin(context: Context, tap: Tap): Promise<void> {
  await faceFor(context, tap);
  await new Lockout(context, tap.user, 'selfie').assertOpen();
  await assertProviderReady(context);
}

/** A timed capture gets all its movements at once. */
export async function challengeSelfie(context: Context, tap: Tap) {
  const { settings, store } = context;
  await assertMayBegin(context, tap);
  await spendChallenge(context, tap.user);

  const movements = randomMovements(selfieSettingsOf(settings).movements);
  // The lifetime fits four movements at the slowest pace that an app may set.
  const expiresInMs = Math.ceil(settings.limits.proofLifetimeMs * Math.max(1, movements.length / 4));
  const nonce = await store.tickets.issue(
    challengeTicket,
    tap.binding,
    { movements },
    Date.now() + expiresInMs,
  );
  return { nonce, movements, expiresInMs };
}

/** A timed capture's frames. They go to the provider and nowhere else. */
export async function proveSelfie(
  context: Context,
  tap: Tap,
  evidence: SelfieEvidence,
): Promise<{ proof: string }> {
  const { provider } = selfieSettingsOf(context.settings);
  const challenge = await context.store.tickets.take(
    challengeTicket,
    tap.binding,
    evidence.nonce,
    Date.now(),
  );
  if (!challenge) throw invalidChallenge();
  const { movements } = challenge;
  if (evidence.steps.length !== movements.length) {
    const message = `steps: found ${evidence.steps.length}; expected ${movements.length}, one for each movement.`;
    throw new Problem('invalid-request', message);
  }
  const steps = movements.map((movement, index) => ({ movement, frames: evidence.steps[index] ?? [] }));
  const { credential, template } = await faceFor(context, tap);
  const lockout = new Lockout(context, tap.user, 'selfie');

  const result = await lockout.reserveFor(() =>
    callHook(context, 'provider.verify', (signal) =>
      provider.verify({ template, selfie: { baseline: evidence.baseline, steps }, signal }),
    ),
  );
  if (result?.ok !== true) throw refusalFrom(result, await lockout.fail());

  const proof = await lockout.pass((store) => proveWith(context, store, tap, credential));
  await context.store.counts.clear(tap.user.key, 'selfie-challenge');
  return { proof };
}
