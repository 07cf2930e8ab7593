import { createRemoteJWKSet, errors, type JWTVerifyGetKey, type JWTVerifyOptions, jwtVerify } from 'jose';
import type { VerifierHooks } from 'stepup-verifier';
import type { Settings } from './settings.js';

/** The hooks that rest on the identity provider's tokens. */
export function tokenHooks(settings: Settings): Pick<VerifierHooks, 'authenticateUser' | 'approveEnrolment'> {
  const { JWKS_URL, JWT_ISSUER, JWT_AUDIENCE, JWT_ALGORITHMS, ENROLMENT_AUDIENCE } = settings;
  const keys = createRemoteJWKSet(new URL(JWKS_URL));

  // Keys that cannot be fetched say nothing about the token. A hook that throws ends as 503, which an app
  // retries, where "nobody" would sign every customer out. The verifier logs the code.
  const keyFor: JWTVerifyGetKey = (header, token) =>
    keys(header, token).catch((cause) => {
      if (cause instanceof errors.JWKSNoMatchingKey || cause instanceof errors.JWKSMultipleMatchingKeys)
        throw cause;
      throw Object.assign(new Error('JWKS_URL gave no keys.', { cause }), { code: 'jwks-unavailable' });
    });

  async function claimsOf(token: string, rules: JWTVerifyOptions) {
    const pinned = { issuer: JWT_ISSUER, algorithms: JWT_ALGORITHMS, requiredClaims: ['exp', 'sub'] };
    try {
      return (await jwtVerify(token, keyFor, { ...pinned, clockTolerance: 5, ...rules })).payload;
    } catch (error) {
      if (error instanceof errors.JOSEError) return undefined;
      throw error;
    }
  }

  return {
    async authenticateUser({ headers }) {
      const [, token] = /^Bearer +(\S+)$/i.exec(headers.get('authorization') ?? '') ?? [];
      return token && (await claimsOf(token, { audience: JWT_AUDIENCE }))?.sub;
    },

    async approveEnrolment({ userId, approval }) {
      if (!ENROLMENT_AUDIENCE || !approval) return false;
      const rules = { audience: ENROLMENT_AUDIENCE, subject: userId, maxTokenAge: '5 minutes' };
      const claims = await claimsOf(approval, rules);
      // A token for both audiences is a session too, and a session alone must not enrol a key.
      return claims !== undefined && ![claims.aud].flat().includes(JWT_AUDIENCE);
    },
  };
}
