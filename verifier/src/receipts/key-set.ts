import { createPublicKey, type KeyObject } from 'node:crypto';
import * as z from 'zod';
import { Failure } from './failure.js';
import { isRecord } from './format.js';

type Jwk = Readonly<Record<string, unknown>>;

const maxKeys = 10_000;

const coordinate = z.string().max(44);
const publicKeySchema = z.object({
  kty: z.literal('EC'),
  crv: z.literal('P-256'),
  x: coordinate,
  y: coordinate,
  d: z.undefined().optional(),
  alg: z.literal('ES256').optional(),
  use: z.literal('sig').optional(),
  key_ops: z.custom((operations) => Array.isArray(operations) && operations.includes('verify')).optional(),
});

const invalidKeys = (message: string, detail?: string) => new Failure('invalid-keys', message, detail);

export function readKeySet(jwks: unknown): readonly Jwk[] {
  const keys = isRecord(jwks) && jwks.keys;
  if (!Array.isArray(keys))
    throw invalidKeys('The keys are no JSON Web Key Set: expected { "keys": [...] }.');
  if (keys.length > maxKeys) throw invalidKeys(`The key set has more than ${maxKeys} keys.`, 'too-large');
  const index = keys.findIndex((key) => !isRecord(key));
  if (index >= 0) throw invalidKeys(`The keys are no JSON Web Key Set: keys[${index}] is not an object.`);
  return keys;
}

const damagedKey = (index: number, cause: string) =>
  invalidKeys(`The key that signed, keys[${index}], is not a public P-256 key for ES256: ${cause}.`);

/** Keys with another id are not read, so one of an unknown kind does no harm (RFC 7517 §5). */
export function findKey(keys: readonly Jwk[], keyId: string): KeyObject {
  const matching = keys.flatMap((key, index) =>
    key.kid === keyId ? [{ index, ...publicKeySchema.safeParse(key) }] : [],
  );
  const usable = matching.filter((key) => key.success);
  const chosen = usable[0] ?? matching[0];
  if (!chosen) {
    const index = keys.findIndex(({ kid }) => typeof kid !== 'string');
    if (index >= 0)
      throw invalidKeys(`The key that signed cannot be found, and keys[${index}] has no "kid".`);
    throw new Failure('unknown-key', 'None of the given keys has the id of the key that signed.');
  }
  if (!chosen.success) throw damagedKey(chosen.index, `see its "${String(chosen.error.issues[0]?.path[0])}"`);

  // A key that is listed twice, as it can be during a rotation, is still one key.
  const { kty, crv, x, y } = chosen.data;
  const other = usable.find(({ data }) => data.x !== x || data.y !== y);
  if (other)
    throw invalidKeys(`Two different keys have one id: keys[${chosen.index}] and keys[${other.index}].`);
  try {
    return createPublicKey({ key: { kty, crv, x, y }, format: 'jwk' });
  } catch {
    throw damagedKey(chosen.index, 'its "x" or "y" is damaged');
  }
}
