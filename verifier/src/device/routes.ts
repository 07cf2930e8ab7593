import * as z from 'zod';
import { normalizePublicKey } from '../credentials/keys.js';
import { summarize } from '../credentials/routes.js';
import { listCredentials, type NewCredential } from '../credentials/table.js';
import {
  type EnrolmentFields,
  type Enrolments,
  enrolledReply,
  enrolmentFields,
  type Grant,
} from '../enrolment/enrolments.js';
import { assertRoomForKeys } from '../enrolment/key-limit.js';
import { nonce } from '../http/fields.js';
import { type Call, type Route, reply } from '../http/route.js';
import type { Hooks } from '../runtime/hooks.js';
import { ticketKind } from '../storage/tickets.js';
import type { Proofs } from '../taps/proofs.js';
import { invalidChallenge } from '../taps/tap.js';
import type { DeviceSettings } from './options.js';
import { assertKindAllowed, createDeviceProofRoutes, keyKind, promptLifetimeMs } from './prove.js';
import { buildCreationOptions, checkRegistration, requireRelyingParty, webAuthnJson } from './webauthn.js';

// The enrolment of keys and passkeys, and the list of all level-3 routes.

interface DeviceDependencies {
  readonly hooks: Hooks;
  readonly proofs: Proofs;
  readonly enrolments: Enrolments;
  readonly settings: DeviceSettings & { readonly requireSignature: boolean };
}

const saveKey = (enrolments: Enrolments, call: Call, key: NewCredential, grant: Grant) =>
  enrolments.save(call, key, grant, (transaction) => assertRoomForKeys(transaction, call.caller));

const publicKey = z
  .string()
  .min(1)
  .max(2000)
  .describe('Base64 of a SubjectPublicKeyInfo: RSA of 2048 to 4096 bits, or P-256.');
const keyBody = z.object({ kind: keyKind, publicKey, ...enrolmentFields });

async function enrolKey(deps: DeviceDependencies, call: Call, body: z.output<typeof keyBody>) {
  const { enrolments, settings } = deps;
  const { store, caller } = call;
  const { kind } = body;
  if (!settings.requireSignature) assertKindAllowed(settings, kind);
  const material = normalizePublicKey(body.publicKey);
  // A known key means that the reply to its enrolment was lost. Repeating that reply takes no approval.
  const enrolled = await listCredentials(store, caller.key);
  const known = enrolled.find((key) => key.kind === kind && key.material === material);
  if (known) return { credential: summarize(known) };
  await assertRoomForKeys(store, caller);
  const grant = await enrolments.requireApproval(call, kind, body);
  const name = body.name || (kind === 'device-key' ? 'Device key' : 'Software key');
  return saveKey(enrolments, call, { kind, name, material }, grant);
}

const ceremonies = ticketKind<{
  readonly challenge: string;
  readonly name: string | undefined;
  readonly grant: Grant;
}>('webauthn-enrolment');

async function startWebAuthn(deps: DeviceDependencies, call: Call, body: EnrolmentFields) {
  const { hooks, enrolments, settings } = deps;
  const { store, caller } = call;
  const { id: userId, request } = caller;
  const party = requireRelyingParty(settings);
  const { nameUser } = party;
  await assertRoomForKeys(store, caller);
  const given =
    nameUser && (await hooks.call('webauthn.nameUser', (signal) => nameUser({ userId, request, signal })));
  const name = given?.name || userId;
  const account = { name, displayName: given?.displayName || name };
  const grant = await enrolments.requireApproval(call, 'webauthn', body);
  const known = (await listCredentials(store, caller.key)).filter(({ kind }) => kind === 'webauthn');
  const options = await buildCreationOptions(party, userId, account, known, promptLifetimeMs);
  const data = { challenge: options.challenge, name: body.name, grant };
  const expiresAt = Date.now() + promptLifetimeMs;
  return {
    nonce: await store.tickets.issue(ceremonies, { user: caller.key }, data, expiresAt),
    options: { ...options },
  };
}

const registrationBody = z.object({
  nonce,
  registration: webAuthnJson.describe('A RegistrationResponseJSON.'),
});

async function finishWebAuthn(deps: DeviceDependencies, call: Call, body: z.output<typeof registrationBody>) {
  const { enrolments, settings } = deps;
  const party = requireRelyingParty(settings);
  const started = await call.store.tickets.take(ceremonies, { user: call.caller.key }, body.nonce);
  if (!started) throw invalidChallenge();
  const passkey = await checkRegistration(party, started.challenge, body.registration);
  const name = started.name || 'Platform authenticator';
  return saveKey(enrolments, call, { ...passkey, name }, started.grant);
}

export const createDeviceRoutes = (deps: DeviceDependencies): Route[] => [
  ...createDeviceProofRoutes(deps.proofs, deps.settings),
  deps.enrolments.route('/device/webauthn/options', {
    operationId: 'startWebAuthnEnrolment',
    summary: "Get the host's approval to enrol a platform authenticator",
    input: z.object(enrolmentFields),
    reply: reply('Good once, for five minutes.', {
      nonce: z.string(),
      options: z.looseObject({}).describe('A PublicKeyCredentialCreationOptionsJSON.'),
    }),
    handle: (call, body) => startWebAuthn(deps, call, body),
  }),
  deps.enrolments.route('/device/webauthn', {
    operationId: 'finishWebAuthnEnrolment',
    summary: 'Enrol a platform authenticator',
    input: registrationBody,
    reply: enrolledReply,
    handle: (call, body) => finishWebAuthn(deps, call, body),
  }),
  deps.enrolments.route('/device/keys', {
    operationId: 'enrolKey',
    summary: 'Enrol a public key',
    input: keyBody,
    reply: enrolledReply,
    handle: (call, body) => enrolKey(deps, call, body),
  }),
];
