import { createRemoteJWKSet, errors, type JWTVerifyGetKey, type JWTVerifyOptions, jwtVerify } from 'jose';
import type { VerifierHooks } from 'stepup-verifier';
import type { Settings } from './settings.js';

/** Creates the verifier hooks that check the identity provider's tokens. */
export function createTokenHooks(
  settings: Settings,
): Pick<VerifierHooks, 'authenticateUser' | 'approveSetUp' | 'approveEnrolment'> {
  const { JWKS_URL, JWT_ISSUER, JWT_AUDIENCE, JWT_ALGORITHMS, ENROLMENT_AUDIENCE } = settings;
  // The keys are kept for ten minutes. An unknown `kid` fetches them again at most every 30 s, so publish a new key
  // that long before it signs.
  const keys = createRemoteJWKSet(new URL(JWKS_URL));

  // A failure to fetch the keys does not mean that the token is bad, so it is thrown. The verifier then logs the
  // code and replies 503, which an app retries. Returning no user would sign every customer out.
  const getKey: JWTVerifyGetKey = (header, token) =>
    keys(header, token).catch((cause) => {
      if (cause instanceof errors.JWKSNoMatchingKey || cause instanceof errors.JWKSMultipleMatchingKeys)
        throw cause;
      throw Object.assign(new Error('JWKS_URL gave no keys.', { cause }), { code: 'jwks-unavailable' });
    });

  /** Resolves to the token's claims, or to undefined if the token is not valid. A sign-out does not void a token. */
  async function verifyToken(token: string, rules: JWTVerifyOptions) {
    const commonRules = { issuer: JWT_ISSUER, algorithms: JWT_ALGORITHMS, requiredClaims: ['exp', 'sub'] };
    try {
      return (await jwtVerify(token, getKey, { ...commonRules, clockTolerance: 5, ...rules })).payload;
    } catch (error) {
      if (error instanceof errors.JOSEError) return undefined;
      throw error;
    }
  }

  async function isApproved({ userId, approval }: { userId: string; approval: string | undefined }) {
    if (!ENROLMENT_AUDIENCE || !approval) return false;
    const rules = { audience: ENROLMENT_AUDIENCE, subject: userId, maxTokenAge: '5 minutes' };
    const claims = await verifyToken(approval, rules);
    // A token for both audiences is also a session token, and a session alone must not enrol a key.
    return claims !== undefined && ![claims.aud].flat().includes(JWT_AUDIENCE);
  }

  return {
    async authenticateUser({ headers }) {
      const [, token] = /^Bearer +(\S+)$/i.exec(headers.get('authorization') ?? '') ?? [];
      return token && (await verifyToken(token, { audience: JWT_AUDIENCE }))?.sub;
    },

    // The ready-made screens set a device up in one step. An app with its own screens may enrol single keys.
    approveSetUp: isApproved,
    approveEnrolment: isApproved,
  };
}
