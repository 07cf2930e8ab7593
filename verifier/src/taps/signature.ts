import { createHash } from 'node:crypto';
import { isSignedBy } from '../credentials/keys.js';
import type { StoredCredential } from '../credentials/table.js';
import { buildRequestNonce, buildStatement, deriveRequestId, hashFrames } from '../engine.js';
import { Refusal } from '../runtime/refusals.js';
import { credentialTooNew, mayAnswer, readCredentials } from './eligible-credentials.js';
import type { Signature } from './evidence.js';
import type { TapDependencies, TapFields, UncheckedTap } from './tap.js';

const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest();

/** Built from the server's own record, so that a signature holds only if the device displayed the same. */
export const buildTapStatement = ({ notification: { id, request }, action }: UncheckedTap, nonce: string) =>
  buildStatement({ id, messages: request.msg, actions: request.actions }, action, nonce);

export function toSignature(credential: StoredCredential, nonce: string, value: Uint8Array): Signature {
  const { id: credentialId, material: publicKey, createdAt: enrolledAt } = credential;
  const kind = credential.kind as Signature['kind'];
  return { credentialId, kind, publicKey, enrolledAt, nonce, value: Buffer.from(value).toString('base64') };
}

export function invalidSignature(): Refusal {
  const message =
    'No credential that may answer this notification signed its text, this action and this nonce.';
  return new Refusal('not-verified', message, { detail: 'invalid-signature' });
}

/** A request that a `signer` may have signed. */
export interface SignedRequest {
  readonly step: string;
  readonly fields: TapFields;
  /** The body as it came. */
  readonly json: object;
  readonly frames?: readonly Uint8Array[] | undefined;
  /** Set at level 3, where an enrolled key signs the server's own nonce. That is enough unless a number must be judged first. */
  readonly isSelfSigned?: boolean | undefined;
}

/** The id that a current app gives a request with these fields. */
export const hashFields = ({ json, frames }: SignedRequest): string =>
  deriveRequestId(json, frames !== undefined, sha256);

/** Reads the request's signature, if it is valid. Refuses where one is required, before anything is judged or counted. */
export async function readSignature(
  { requireSignature }: TapDependencies,
  tap: UncheckedTap,
  request: SignedRequest,
): Promise<Signature | undefined> {
  const { requestId, requestSignature } = request.fields;
  const isNeeded =
    requireSignature &&
    tap.notification.request.ds_required &&
    !(request.isSelfSigned && !tap.action.match_number);
  if (!requestSignature || requestId === undefined) {
    if (!isNeeded) return undefined;
    const message =
      'This server has set requireSignature: give createVerifierClient a signer whose key is enrolled.';
    throw new Refusal('unsupported', message, { detail: 'signature-required' });
  }
  const framesDigest = request.frames && hashFrames(request.frames, sha256);
  const nonce = buildRequestNonce(request.step, requestId, framesDigest);
  const statement = buildTapStatement(tap, nonce);
  const keys = (await readCredentials(tap)).filter(
    ({ kind }) => kind === 'device-key' || kind === 'software-key',
  );
  const key = keys.find(({ material }) => isSignedBy(material, statement, requestSignature));
  if (key && mayAnswer(key, tap)) return { ...toSignature(key, nonce, requestSignature), framesDigest };
  if (!isNeeded) return undefined;
  if (key) throw credentialTooNew();
  throw keys.length > 0
    ? invalidSignature()
    : new Refusal('not-enrolled', 'This user has no key to sign with.', { detail: 'signer-not-enrolled' });
}
