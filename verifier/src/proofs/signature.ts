import { createHash } from 'node:crypto';
import { deriveRequestId, digestOfFrames, requestNonceOf, statementOf } from '../engine.js';
import { isOlderThan, tooNew } from '../enrolment/credentials.js';
import type { StoredCredential } from '../enrolment/credentials-table.js';
import type { StoredNotification } from '../requests/notifications-table.js';
import type { Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import { isSignedBy } from './keys.js';
import type { TapFields, UncheckedTap } from './tap.js';
import type { Signature } from './types.js';

const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest();

/** Built from the server's own record, so that a signature holds only if the device displayed the same. */
export const statementFor = (
  { notification: { id, request }, action }: Pick<UncheckedTap, 'notification' | 'action'>,
  nonce: string,
) => statementOf({ id, messages: request.msg, actions: request.actions }, action, nonce);

const needsSignature = ({ settings }: Context, { request }: StoredNotification): boolean =>
  settings.requireSignature && request.ds_required;

export const keySignature = (
  { id, kind, material, createdAt }: StoredCredential,
  nonce: string,
  value: Uint8Array,
): Signature => ({
  credentialId: id,
  kind: kind as Signature['kind'],
  publicKey: material,
  enrolledAt: createdAt,
  nonce,
  value: Buffer.from(value).toString('base64'),
});

export const invalidSignature = () =>
  new Refusal(
    'not-verified',
    'No credential that may answer this notification signed its text, this action and this nonce.',
    {
      detail: 'invalid-signature',
    },
  );

/** A request that a `signer` may have signed. */
export interface SignedRequest {
  readonly step: string;
  readonly fields: TapFields;
  /** The body as it came. */
  readonly json: object;
  readonly frames?: readonly Uint8Array[] | undefined;
  /** Level 3, where an enrolled key signs the server's own nonce. That is enough unless a number must be judged first. */
  readonly isSelfSigned?: boolean | undefined;
}

/** The id that a current app gives a request with these fields. */
export const hashFields = ({ json, frames }: SignedRequest): string =>
  deriveRequestId(json, frames !== undefined, sha256);

/** The request's signature, if it has a good one. Refuses where it must have one, before anything is judged or counted. */
export async function readSignature(
  context: Context,
  tap: UncheckedTap,
  request: SignedRequest,
): Promise<Signature | undefined> {
  const { requestId, requestSignature } = request.fields;
  const isNeeded =
    needsSignature(context, tap.notification) && !(request.isSelfSigned && !tap.action.match_number);
  if (!requestSignature || requestId === undefined) {
    if (!isNeeded) return undefined;
    const message =
      'This server has set requireSignature: give createVerifierClient a signer whose key is enrolled.';
    throw new Refusal('unsupported', message, { detail: 'signature-required' });
  }
  const framesDigest = request.frames && digestOfFrames(request.frames, sha256);
  const nonce = requestNonceOf(request.step, requestId, framesDigest);
  const statement = statementFor(tap, nonce);
  const keys = (await context.store.credentials.list(tap.user.key)).filter(
    ({ kind }) => kind === 'device-key' || kind === 'software-key',
  );
  const key = keys.find(({ material }) => isSignedBy(material, statement, requestSignature));
  if (key && isOlderThan(key, tap.notification))
    return { ...keySignature(key, nonce, requestSignature), framesDigest };
  if (!isNeeded) return undefined;
  if (key) throw tooNew();
  throw keys.length > 0
    ? invalidSignature()
    : new Refusal('not-enrolled', 'This user has no key to sign with.', { detail: 'signer-not-enrolled' });
}
