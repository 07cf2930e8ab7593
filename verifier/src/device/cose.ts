import { createPublicKey, type JsonWebKey } from 'node:crypto';
import { decodeCredentialPublicKey } from '@simplewebauthn/server/helpers';

/** Converts a passkey's COSE key (RFC 9053 §7, RFC 8230 §4) to base64 SPKI. Throws for any other key. */
export function coseToSpki(cose: Uint8Array<ArrayBuffer>): string {
  const key = decodeCredentialPublicKey(cose) as unknown as Map<number, number | Uint8Array>;
  const part = (label: number) => Buffer.from(key.get(label) as Uint8Array).toString('base64url');
  const jwkByType: Record<number, () => JsonWebKey> = {
    1: () => ({ kty: 'OKP', crv: 'Ed25519', x: part(-2) }),
    2: () => ({
      kty: 'EC',
      crv: ['P-256', 'P-384', 'P-521'][Number(key.get(-1)) - 1] ?? '',
      x: part(-2),
      y: part(-3),
    }),
    3: () => ({ kty: 'RSA', n: part(-1), e: part(-2) }),
  };
  const jwk = jwkByType[Number(key.get(1))]?.() ?? {};
  return createPublicKey({ key: jwk, format: 'jwk' })
    .export({ format: 'der', type: 'spki' })
    .toString('base64');
}
