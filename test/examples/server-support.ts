import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { onTestFinished } from 'vitest';

export const secret = 's'.repeat(32);
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const now = () => Math.floor(Date.now() / 1000);

/** A key set on loopback, and tokens that fit the README's settings. Set `fault` to a handler to make it misbehave. */
export async function startIdentityProvider() {
  const pairs = { ES256: await generateKeyPair('ES256'), ES384: await generateKeyPair('ES384') };
  const keys = await Promise.all(
    Object.entries(pairs).map(async ([kid, { publicKey }]) => ({ ...(await exportJWK(publicKey)), kid })),
  );
  const server = createServer((req, res) =>
    self.fault ? self.fault(req, res) : res.end(JSON.stringify({ keys })),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const self = {
    fault: undefined,
    env: { JWKS_URL: `http://127.0.0.1:${server.address().port}/jwks`, ENTERPRISE_SECRET: secret, PORT: '0' },
    token: (claims = {}, { alg = 'ES256', kid = alg, key = pairs[alg].privateKey } = {}) =>
      new SignJWT({
        iss: 'https://id.bank.example',
        aud: 'stepup',
        sub: 'ann',
        iat: now(),
        exp: now() + 600,
        ...claims,
      })
        .setProtectedHeader({ alg, kid })
        .sign(key),
  };
  return self;
}

export async function urlOf(server) {
  const [, port] = await server.prints(/"event":"listening","address":"127.0.0.1","port":(\d+)/);
  return `http://127.0.0.1:${port}/stepup`;
}
