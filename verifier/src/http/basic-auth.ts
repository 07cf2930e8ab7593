import { createHash, timingSafeEqual } from 'node:crypto';
import { describe } from '../engine.js';
import { VerifierError } from '../runtime/error.js';

const sha256 = (text: string) => createHash('sha256').update(text).digest();

/**
 * Makes an `authenticateEnterprise` hook for HTTP Basic authentication, from each enterprise's id and secret.
 *
 * @example
 * ```ts
 * import { basicAuth } from 'stepup-verifier';
 *
 * declare const secret: string;
 *
 * const authenticateEnterprise = basicAuth({ 'example-bank': secret });
 * ```
 */
export function basicAuth(
  secrets: Readonly<Record<string, string>>,
): (request: Request) => string | undefined {
  const digests = new Map<string, Buffer>();
  for (const [id, secret] of Object.entries(secrets)) {
    if (id === '' || id.includes(':') || typeof secret !== 'string' || secret === '') {
      const expected = 'an id without a colon, and a secret that is not empty';
      throw new VerifierError('invalid-options', `basicAuth: for ${describe(id)}, expected ${expected}.`);
    }
    digests.set(id, sha256(secret));
  }
  const unknownDigest = Buffer.alloc(32);

  return (request) => {
    const [, encoded = ''] = /^Basic +([\w+/=-]+)$/i.exec(request.headers.get('authorization') ?? '') ?? [];
    const [, id = '', secret = ''] = /^([^:]*):(.*)$/s.exec(Buffer.from(encoded, 'base64').toString()) ?? [];
    // An unknown id is compared too, so that timing does not tell which ids exist.
    return timingSafeEqual(sha256(secret), digests.get(id) ?? unknownDigest) ? id : undefined;
  };
}
