import { statementOf } from '../engine.js';
import { credentialsFor, proveWith } from '../enrolment/credentials.js';
import type { Settings } from '../options.js';
import type { Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import { isSignedBy } from './keys.js';
import { invalidChallenge, issueProof, type Tap } from './tap.js';
import { checkAssertion, descriptorOf, relyingPartyOf } from './webauthn.js';

export type DeviceEvidence = { readonly nonce: string } & (
  | { readonly kind: 'webauthn'; readonly assertion: Readonly<Record<string, unknown>> }
  | { readonly kind: 'device-key' | 'software-key'; readonly signature: Uint8Array }
  | { readonly kind: 'unverified' }
);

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
  const nonce = await store.tickets.issue(
    'device-challenge',
    tap.binding,
    { kind },
    Date.now() + promptLifetimeMs,
  );
  if (kind !== 'webauthn') return { nonce };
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
  const challenge = await store.tickets.take('device-challenge', tap.binding, evidence.nonce, Date.now());
  if (challenge?.kind !== evidence.kind) throw invalidChallenge();
  if (evidence.kind === 'unverified') return { proof: await issueProof(context, store, tap, 'unverified') };

  const { id, request } = tap.notification;
  const statement = statementOf(
    { id, messages: request.msg, actions: request.actions },
    tap.action,
    evidence.nonce,
  );
  const credential = (await credentialsFor(context, tap, evidence.kind)).find(({ externalId, material }) =>
    evidence.kind === 'webauthn'
      ? externalId === evidence.assertion.id
      : isSignedBy(material, statement, evidence.signature),
  );
  if (!credential) {
    const message =
      'No credential that may answer this notification signed its text, this action and this nonce.';
    throw new Refusal('not-verified', message, { detail: 'invalid-signature' });
  }
  const signCount =
    evidence.kind === 'webauthn'
      ? await checkAssertion(relyingPartyOf(settings), credential, statement, evidence.assertion)
      : 0;
  return {
    proof: await store.transaction((within) => proveWith(context, within, tap, credential, signCount)),
  };
}
