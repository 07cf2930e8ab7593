import { escapeNonAscii } from './statement.js';

/** The app and the verifier each pass in their own platform's SHA-256. */
type Sha256 = (bytes: Uint8Array) => Uint8Array;

const toHex = (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/**
 * Builds the nonce of the statement that a `signer` signs. The device picks `requestId`, and the verifier judges each
 * id once. A nonce that the verifier issues never contains a colon, so the two kinds cannot be confused.
 */
export const buildRequestNonce = (step: string, requestId: string, framesDigest?: string): string =>
  [step, requestId, ...(framesDigest ? [framesDigest] : [])].join(':');

/** Returns the hex SHA-256 of the frames' own SHA-256 hashes, concatenated in order. */
export function hashFrames(frames: readonly Uint8Array[], sha256: Sha256): string {
  const hashes = new Uint8Array(32 * frames.length);
  for (const [index, frame] of frames.entries()) hashes.set(sha256(frame), 32 * index);
  return toHex(sha256(hashes));
}

const frameFields = ['frame', 'baseline', 'steps'];

/**
 * Replaces each frame with `""`. The nonce already covers the frames' bytes, so the id covers only their arrangement.
 */
const blankFrames = (value: unknown): unknown => (Array.isArray(value) ? value.map(blankFrames) : '');

/** JSON without spaces, and with each object's keys sorted as RFC 8785 sorts them. */
function toCanonicalJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(toCanonicalJson)}]`;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${toCanonicalJson(item)}`)}}`;
}

/**
 * Makes a `requestId` that is a hash of every other field of a request. The signer signs the id, and so signs those
 * fields too, while a verifier that does not know this rule sees an ordinary id.
 * `body` must hold a random `requestSalt`, because the id ends up in receipts and the body may hold a secret.
 */
export function deriveRequestId(body: object, hasFrames: boolean, sha256: Sha256): string {
  const fields = Object.entries(body)
    .filter(([name, value]) => value !== undefined && name !== 'requestId' && name !== 'requestSignature')
    .map(([name, value]) => [name, hasFrames && frameFields.includes(name) ? blankFrames(value) : value]);
  // Sending drops or changes what JSON cannot hold, such as a `Date` in a level-2 proof.
  const asSent: unknown = JSON.parse(JSON.stringify(Object.fromEntries(fields)));
  const text = escapeNonAscii(toCanonicalJson(asSent));
  return `v2_${toHex(sha256(Uint8Array.from(text, (character) => character.charCodeAt(0))))}`;
}

export const isDerivedRequestId = (requestId: string): boolean => /^v2_[\da-f]{64}$/.test(requestId);
