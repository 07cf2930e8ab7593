import { credentialsFor, proveWith } from '../enrolment/credentials.js';
import type { Settings } from '../options.js';
import type { Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import { isSignedBy } from './keys.js';
import { invalidSignature, keySignature, statementFor } from './signature.js';
import { invalidChallenge, issueProof, type Tap } from './tap.js';
import { ticketKind } from './tickets-table.js';
import { checkAssertion, descriptorOf, relyingPartyOf } from './webauthn.js';

export type DeviceEvidence = { readonly nonce: string } & (
  | { readonly kind: 'webauthn'; readonly assertion: Readonly<Record<string, unknown>> }
  | { readonly kind: 'device-key' | 'software-key'; readonly signature: Uint8Array }
  | { readonly kind: 'unverified' }
);

const challenges = ticketKind<{ readonly kind: string }>('device-challenge');

/** As long as the engine waits for a person. */
export const promptLifetimeMs = 300_000;

export function assertAllowed(settings: Settings, kind: DeviceEvidence['kind']): void {
  if (kind === 'webauthn') relyingPartyOf(settings);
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

/** Level 3, before the prompt. The reply holds no text to sign: the device must use what it displayed. */
export async function challengeDevice(context: Context, tap: Tap, kind: DeviceEvidence['kind']) {
  const { settings, store } = context;
  assertAllowed(settings, kind);
  const credentials = kind === 'unverified' ? [] : await credentialsFor(context, tap, kind);
  const nonce = await store.tickets.issue(challenges, tap.binding, { kind }, Date.now() + promptLifetimeMs);
  if (kind === 'unverified') return { nonce };
  if (kind !== 'webauthn') return { nonce, publicKeys: credentials.map(({ material }) => material) };
  return { nonce, rpId: relyingPartyOf(settings).rpId, allowCredentials: credentials.map(descriptorOf) };
}

/** Level 3, after the prompt. */
export async function proveDevice(
  context: Context,
  tap: Tap,
  evidence: DeviceEvidence,
): Promise<{ proof: string }> {
  const { settings, store } = context;
  assertAllowed(settings, evidence.kind);
  const challenge = await store.tickets.take(challenges, tap.binding, evidence.nonce, Date.now());
  if (challenge?.kind !== evidence.kind) throw invalidChallenge();
  if (evidence.kind === 'unverified') return { proof: await issueProof(context, store, tap, 'unverified') };

  const { nonce } = evidence;
  const statement = statementFor(tap, nonce);
  const credential = (await credentialsFor(context, tap, evidence.kind)).find(({ externalId, material }) =>
    evidence.kind === 'webauthn'
      ? externalId === evidence.assertion.id
      : isSignedBy(material, statement, evidence.signature),
  );
  if (!credential) throw invalidSignature();
  const { signature, use } =
    evidence.kind === 'webauthn'
      ? await checkAssertion(relyingPartyOf(settings), credential, statement, nonce, evidence.assertion)
      : { signature: keySignature(credential, nonce, evidence.signature), use: undefined };
  return {
    proof: await store.transaction((within) =>
      proveWith(context, within, { ...tap, signature }, credential, use),
    ),
  };
}
