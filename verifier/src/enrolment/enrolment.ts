import { setTimeout as sleep } from 'node:timers/promises';
import { Lockout } from '../locks/lockout.js';
import { assertAllowed, promptLifetimeMs } from '../proofs/device.js';
import { readPublicKey } from '../proofs/keys.js';
import { invalidChallenge } from '../proofs/tap.js';
import { creationOptionsFor, readRegistration, relyingPartyOf } from '../proofs/webauthn.js';
import type { Caller, Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Refusal } from '../runtime/refusals.js';
import { removeCredential, summaryOf } from './credentials.js';
import type { NewCredential } from './credentials-table.js';
import type { CredentialKind } from './types.js';

export interface Enrolment {
  readonly approval?: string | undefined;
  readonly name?: string | undefined;
}

/** Besides the face. A signature is tried against each of them. */
const mostKeys = 20;

async function assertRoomForKey({ store }: Pick<Context, 'store'>, user: Caller): Promise<void> {
  const keys = (await store.credentials.list(user.key)).filter(({ kind }) => kind !== 'face');
  if (keys.length < mostKeys) return;
  throw new Refusal('refused', `This user has ${mostKeys} keys; revoke one first.`, {
    detail: 'too-many-credentials',
  });
}

/** An approval may be a short code, so wrong ones are counted like wrong passwords. */
export async function assertApproved(
  context: Context,
  user: Caller,
  kind: CredentialKind,
  { approval }: Enrolment,
): Promise<void> {
  const { approveEnrolment } = context.settings;
  if (!approveEnrolment) throw new Refusal('unsupported', 'This server has no approveEnrolment hook.');
  const lockout = new Lockout(context, user, 'enrolment');

  await lockout.reserve();
  const verdict = await callHook(context, 'approveEnrolment', (signal) =>
    approveEnrolment({ userId: user.id, kind, approval, request: user.request, signal }),
  ).catch(async (problem) => {
    await lockout.fail();
    throw problem;
  });
  if (verdict === true) return lockout.pass(async () => {});
  throw new Refusal('refused', 'The host did not approve this enrolment.', {
    detail: 'not-approved',
    ...(await lockout.fail()),
  });
}

export async function save({ store, log }: Context, user: Caller, credential: NewCredential) {
  const saved = await store.transaction(async (within) => {
    // Holding the user's counter puts parallel enrolments in a row.
    await within.counts.hold(user.key, 'enrolment');
    if (credential.kind === 'face') await removeCredential(within, user.key, { kind: 'face' });
    else await assertRoomForKey({ store: within }, user);
    return within.credentials.add(user.key, credential, Date.now());
  });
  log({ level: 'info', event: 'enrolled', userId: user.id, credentialId: saved.id, kind: saved.kind });
  // A notification of the same millisecond counts as older, so let the clock move on before the caller can ask for one.
  await sleep(2);
  return { credential: summaryOf(saved) };
}

export async function enrolKey(
  context: Context,
  user: Caller,
  enrolment: Enrolment & { readonly kind: 'device-key' | 'software-key'; readonly publicKey: string },
) {
  const { kind, name } = enrolment;
  assertAllowed(context.settings, kind);
  const material = readPublicKey(enrolment.publicKey);
  await assertRoomForKey(context, user);
  await assertApproved(context, user, kind, enrolment);
  return save(context, user, {
    kind,
    name: name || (kind === 'device-key' ? 'Device key' : 'Software key'),
    material,
  });
}

export async function startWebAuthnEnrolment(context: Context, user: Caller, enrolment: Enrolment) {
  const { settings, store } = context;
  const party = relyingPartyOf(settings);
  await assertRoomForKey(context, user);
  await assertApproved(context, user, 'webauthn', enrolment);
  const known = (await store.credentials.list(user.key)).filter(({ kind }) => kind === 'webauthn');
  const options = await creationOptionsFor(party, user.id, known);
  const data = { challenge: options.challenge, name: enrolment.name };
  const nonce = await store.tickets.issue(
    'webauthn-enrolment',
    { user: user.key },
    data,
    Date.now() + promptLifetimeMs,
  );
  return { nonce, options };
}

export async function finishWebAuthnEnrolment(
  context: Context,
  user: Caller,
  { nonce, registration }: { readonly nonce: string; readonly registration: object },
) {
  const party = relyingPartyOf(context.settings);
  const approved = await context.store.tickets.take(
    'webauthn-enrolment',
    { user: user.key },
    nonce,
    Date.now(),
  );
  if (!approved) throw invalidChallenge();
  const credential = await readRegistration(party, approved.challenge, registration);
  return save(context, user, { ...credential, name: approved.name || 'Platform authenticator' });
}
