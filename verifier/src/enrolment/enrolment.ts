import { setTimeout as sleep } from 'node:timers/promises';
import { assertAllowed, promptLifetimeMs } from '../proofs/device.js';
import { readPublicKey } from '../proofs/keys.js';
import { invalidChallenge } from '../proofs/tap.js';
import { ticketKind } from '../proofs/tickets-table.js';
import { creationOptionsFor, readRegistration, relyingPartyOf } from '../proofs/webauthn.js';
import type { Caller, Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import { assertApproved, type Grant, spendGrant } from './approval.js';
import { eraseCopies, removeCredential, summaryOf } from './credentials.js';
import type { NewCredential, StoredCredential } from './credentials-table.js';

export interface Enrolment {
  readonly approval?: string | undefined;
  readonly name?: string | undefined;
}

/** Besides the face. A signature is tried against each of them. */
const maxKeys = 20;

const lastActiveAt = ({ lastUsedAt, createdAt }: StoredCredential) => lastUsedAt ?? createdAt;

async function assertRoomForKey({ store }: Pick<Context, 'store'>, user: Caller): Promise<void> {
  const keys = (await store.credentials.list(user.key)).filter(({ kind }) => kind !== 'face');
  if (keys.length < maxKeys) return;
  // A key whose device is gone looks like one that is seldom used, so only the person or the host may choose.
  const idlest = keys.reduce((found, key) => (lastActiveAt(key) < lastActiveAt(found) ? key : found));
  const message = `This user has ${maxKeys} keys, which is the limit. In the app or at the help desk, show listCredentials, call revokeCredential for a key that is no longer needed, and enrol again. The one unused for longest is ${idlest.id}.`;
  throw new Refusal('refused', message, { detail: 'too-many-credentials' });
}

/** `alongside` runs in the same transaction. */
export async function save(
  context: Context,
  user: Caller,
  credential: NewCredential,
  grant: Grant,
  alongside?: (within: Store) => Promise<void>,
) {
  const { store, log } = context;
  const isFace = credential.kind === 'face';
  const { saved, replaced } = await store.transaction(async (within) => {
    // Holding the user's counter puts parallel enrolments in a row.
    await within.counts.hold(user.key, 'enrolment');
    await spendGrant(within, user, grant);
    await alongside?.(within);
    if (!isFace) await assertRoomForKey({ store: within }, user);
    if (isFace) await within.counts.remove(user.key, 'face-enrolment');
    const replaced = isFace && (await removeCredential(within, user.key, { kind: 'face' }));
    return { saved: await within.credentials.add(user.key, credential, Date.now()), replaced };
  });
  log({ level: 'info', event: 'enrolled', userId: user.id, credentialId: saved.id, kind: saved.kind });
  if (replaced) await eraseCopies(context, replaced);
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
  if (!context.settings.requireSignature) assertAllowed(context.settings, kind);
  const material = readPublicKey(enrolment.publicKey);
  // The reply to its enrolment was lost. Saying it again adds nothing, so it takes no approval.
  const known = (await context.store.credentials.list(user.key)).find(
    (key) => key.kind === kind && key.material === material,
  );
  if (known) return { credential: summaryOf(known) };
  await assertRoomForKey(context, user);
  const grant = await assertApproved(context, user, kind, enrolment);
  return save(
    context,
    user,
    { kind, name: name || (kind === 'device-key' ? 'Device key' : 'Software key'), material },
    grant,
  );
}

const ceremonies = ticketKind<{
  readonly challenge: string;
  readonly name: string | undefined;
  readonly grant: Grant;
}>('webauthn-enrolment');

async function accountNameOf(context: Context, { id: userId, request }: Caller) {
  const { nameUser } = relyingPartyOf(context.settings);
  const given =
    nameUser &&
    (await callHook(context, 'webauthn.nameUser', (signal) => nameUser({ userId, request, signal })));
  const name = given?.name || userId;
  return { name, displayName: given?.displayName || name };
}

export async function startWebAuthnEnrolment(context: Context, user: Caller, enrolment: Enrolment) {
  const { settings, store } = context;
  const party = relyingPartyOf(settings);
  await assertRoomForKey(context, user);
  const account = await accountNameOf(context, user);
  const grant = await assertApproved(context, user, 'webauthn', enrolment);
  const known = (await store.credentials.list(user.key)).filter(({ kind }) => kind === 'webauthn');
  const options = await creationOptionsFor(party, user.id, account, known, promptLifetimeMs);
  const data = { challenge: options.challenge, name: enrolment.name, grant };
  const nonce = await store.tickets.issue(
    ceremonies,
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
  const approved = await context.store.tickets.take(ceremonies, { user: user.key }, nonce, Date.now());
  if (!approved) throw invalidChallenge();
  const credential = await readRegistration(party, approved.challenge, registration);
  return save(
    context,
    user,
    { ...credential, name: approved.name || 'Platform authenticator' },
    approved.grant,
  );
}
