import * as z from 'zod';
import { isSignedBy } from '../credentials/keys.js';
import { bytes, nonce } from '../http/fields.js';
import { type Route, reply } from '../http/route.js';
import { Refusal } from '../runtime/refusals.js';
import { ticketKind } from '../storage/tickets.js';
import { requireCredentials } from '../taps/eligible-credentials.js';
import { type Proofs, proofReply } from '../taps/proofs.js';
import { buildTapStatement, invalidSignature, toSignature } from '../taps/signature.js';
import { invalidChallenge, type Tap } from '../taps/tap.js';
import type { DeviceSettings } from './options.js';
import { checkAssertion, requireRelyingParty, toDescriptor, webAuthnJson } from './webauthn.js';

export const keyKind = z.enum(['device-key', 'software-key']);
const proofKind = z.enum(['webauthn', ...keyKind.options, 'unverified']);
type ProofKind = z.output<typeof proofKind>;

const assertion = webAuthnJson.describe(
  'An AuthenticationResponseJSON, whose challenge is the SHA-256 hash of the statement.',
);
const keySignature = bytes.describe(
  'Base64, over the statement: RSA PKCS#1 v1.5 or ECDSA P-256 (raw or DER), with SHA-256.',
);

const proofBody = z.discriminatedUnion('kind', [
  z.object({ nonce, kind: z.literal('webauthn'), assertion }),
  z.object({ nonce, kind: keyKind, signature: keySignature }),
  z.object({ nonce, kind: z.literal('unverified') }),
]);
type ProofBody = z.output<typeof proofBody>;

const descriptor = z.object({
  id: z.string(),
  type: z.literal('public-key'),
  transports: z.array(z.string()),
});

const challengeReply = reply('Good once, for five minutes.', {
  nonce: z.string(),
  rpId: z.string().optional().describe('WebAuthn only.'),
  allowCredentials: z.array(descriptor).optional().describe('WebAuthn only.'),
  publicKeys: z.array(z.string()).optional().describe('For a key: those that may answer, as base64 SPKI.'),
});

const challenges = ticketKind<{ readonly kind: string }>('device-challenge');

/** As long as the engine waits for a person. */
export const promptLifetimeMs = 300_000;

export function assertKindAllowed(settings: DeviceSettings, kind: ProofKind): void {
  if (kind === 'webauthn') requireRelyingParty(settings);
  if (kind === 'unverified' && !settings.allowUnverifiedDevice) {
    const message =
      'A bare "yes" from the device proves nothing, and this server has not set allowUnverifiedDevice.';
    throw new Refusal('unsupported', message, { detail: 'unverified-not-allowed' });
  }
  if (kind === 'software-key' && !settings.allowSoftwareKeys) {
    throw new Refusal('unsupported', 'This server has not set allowSoftwareKeys.', {
      detail: 'software-key-not-allowed',
    });
  }
}

/** The reply holds no text to sign: the device must use what it displayed. */
async function issueChallenge(settings: DeviceSettings, tap: Tap, kind: ProofKind) {
  assertKindAllowed(settings, kind);
  const credentials = kind === 'unverified' ? [] : await requireCredentials(tap, kind);
  const expiresAt = Date.now() + promptLifetimeMs;
  const nonce = await tap.store.tickets.issue(challenges, tap.binding, { kind }, expiresAt);
  if (kind === 'unverified') return { nonce };
  if (kind !== 'webauthn') return { nonce, publicKeys: credentials.map(({ material }) => material) };
  return { nonce, rpId: requireRelyingParty(settings).rpId, allowCredentials: credentials.map(toDescriptor) };
}

async function proveDevice(proofs: Proofs, settings: DeviceSettings, tap: Tap, body: ProofBody) {
  const { store } = tap;
  assertKindAllowed(settings, body.kind);
  const challenge = await store.tickets.take(challenges, tap.binding, body.nonce);
  if (challenge?.kind !== body.kind) throw invalidChallenge();
  if (body.kind === 'unverified') return proofs.issue(store, tap, 'unverified');

  const { nonce } = body;
  const statement = buildTapStatement(tap, nonce);
  const credential = (await requireCredentials(tap, body.kind)).find(({ externalId, material }) =>
    body.kind === 'webauthn'
      ? externalId === body.assertion.id
      : isSignedBy(material, statement, body.signature),
  );
  if (!credential) throw invalidSignature();
  const { signature, use } =
    body.kind === 'webauthn'
      ? await checkAssertion(requireRelyingParty(settings), credential, statement, nonce, body.assertion)
      : { signature: toSignature(credential, nonce, body.signature), use: undefined };
  return proofs.issueWithCredential(store, { ...tap, signature }, credential, use);
}

const isSelfSigned = ({ kind }: { kind: ProofKind }) => kind !== 'unverified';

export const createDeviceProofRoutes = (proofs: Proofs, settings: DeviceSettings): Route[] => [
  proofs.step('device-challenge', 3, {
    operationId: 'getDeviceChallenge',
    summary: 'Level 3: get a nonce to sign',
    input: z.object({ kind: proofKind }),
    reply: challengeReply,
    isSelfSigned,
    // A second challenge costs nothing, and a browser's user gesture is waiting for this one.
    isIdempotent: true,
    handle: (tap, { kind }) => issueChallenge(settings, tap, kind),
  }),
  proofs.step('device-proof', 3, {
    operationId: 'proveDevice',
    summary: 'Level 3: check the signature',
    input: proofBody,
    reply: proofReply,
    isSelfSigned,
    handle: (tap, body) => proveDevice(proofs, settings, tap, body),
  }),
];
