import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateKeyPair, UnsecuredJWT } from 'jose';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readSettings } from '../../examples/server/settings.js';
import { newKey } from '../../verifier/test/support/authenticators.js';
import { newSqlite } from '../../verifier/test/support/databases.js';
import { blocksOf, emptyFolder, startCommand } from '../support/reader.js';
import { testOnDatabase } from './server.suite.js';
import { bearer, now, secret, startIdentityProvider, urlOf } from './server-support.js';

// The server is copied, installed and started by its README's commands.
const readme = readFileSync('examples/server/README.md', 'utf8');
const [install, run] = blocksOf(readme, 'sh');
let reader;
beforeAll(() => {
  reader = emptyFolder(['verifier']);
  reader.shell(install);
  writeFileSync(join(reader.folder, '.env'), blocksOf(readme, 'ini')[0]);
});
afterAll(() => reader?.remove());

const start = (env) => startCommand(run, reader.folder, env);

async function setUp(env = {}) {
  const provider = await startIdentityProvider();
  const server = start({ ...provider.env, ...env });
  const url = await urlOf(server);
  const statusWith = async (headers) => (await fetch(`${url}/device/notifications`, { headers })).status;
  return { provider, server, url, statusWith };
}

testOnDatabase(newSqlite, start);

test('only a token of the right key, algorithm, issuer, audience and time signs a user in', async () => {
  const { provider, statusWith } = await setUp();
  const { token } = provider;
  const stranger = (await generateKeyPair('ES256')).privateKey;
  const wrong = {
    issuer: await token({ iss: 'https://id.other.example' }),
    audience: await token({ aud: 'other' }),
    'no audience': await token({ aud: undefined }),
    'for enrolment': await token({ aud: 'stepup-enrolment' }),
    expired: await token({ exp: now() - 60 }),
    'no expiry': await token({ exp: undefined }),
    early: await token({ nbf: now() + 600 }),
    'no subject': await token({ sub: undefined }),
    'empty subject': await token({ sub: '' }),
    'subject is no text': await token({ sub: {} }),
    signature: await token({}, { key: stranger }),
    'unknown key': await token({}, { key: stranger, kid: 'other' }),
    'unlisted algorithm': await token({}, { alg: 'ES384' }),
    hmac: await token({}, { alg: 'HS256', kid: 'ES256', key: new Uint8Array(32) }),
    unsigned: new UnsecuredJWT({
      iss: 'https://id.bank.example',
      aud: 'stepup',
      sub: 'ann',
      exp: now() + 600,
    }).encode(),
    garbage: 'a.b.c',
  };
  for (const [name, text] of Object.entries(wrong)) expect(await statusWith(bearer(text)), name).toBe(401);
  expect(await statusWith({})).toBe(401);
  expect(await statusWith(bearer(await token()))).toBe(200);
  expect(await statusWith({ authorization: `bearer ${await token({ aud: ['other', 'stepup'] })}` })).toBe(
    200,
  );
});

test('a key set that fails is 503 and no sign-out, and nothing needs a restart', async () => {
  const { provider, server, statusWith } = await setUp();
  const headers = bearer(await provider.token());
  const faults = {
    reset: (_req, res) => res.destroy(),
    error: (_req, res) => res.writeHead(500).end(),
    unauthorized: (_req, res) => res.writeHead(401).end(),
    redirect: (_req, res) => res.writeHead(302, { location: '/jwks' }).end(),
    page: (_req, res) => res.end('<html>'),
    'other JSON': (_req, res) => res.end('{}'),
    silence() {},
  };
  for (const [name, fault] of Object.entries(faults)) {
    provider.fault = fault;
    expect(await statusWith(headers), name).toBe(503);
  }
  await server.prints(/jwks-unavailable/);
  provider.fault = undefined;
  expect(await statusWith(headers)).toBe(200);
  provider.fault = faults.error;
  expect(await statusWith(headers), 'with the keys at hand').toBe(200);
  expect((await server.kill('SIGINT')).output).not.toContain(headers.authorization.slice(-20));
});

test('only a fresh enrolment token of the same user enrols a key', async () => {
  const { provider, url } = await setUp();
  const aud = 'stepup-enrolment';
  async function enrol(sub, claims) {
    const client = createVerifierClient({ url, headers: bearer(await provider.token({ sub })) });
    const approval = claims && (await provider.token({ sub, ...claims }));
    return client.enrolKey({ kind: 'device-key', publicKey: newKey().publicKey, approval });
  }
  const wrong = [undefined, {}, { aud: [aud, 'stepup'] }, { aud, sub: 'bob' }, { aud, iat: now() - 400 }];
  for (const [index, claims] of wrong.entries())
    expect(await enrol(`user-${index}`, claims)).toMatchObject({ ok: false, detail: 'not-approved' });
  expect(await enrol('ann', { aud })).toMatchObject({ ok: true });
});

test('a start that cannot work says why, and exits with 1', async () => {
  const { env } = await startIdentityProvider();
  const failure = (text) => ({ code: 1, output: expect.stringMatching(text) });
  expect(await start({ ...env, ENTERPRISE_SECRET: '', PORT: 'x' }).ended).toEqual(
    failure(/^Wrong settings.\n +ENTERPRISE_SECRET: not set.*\n +PORT: expected.*\n$/),
  );
  expect(await start({ ...env, PORT: new URL(env.JWKS_URL).port }).ended).toEqual(failure(/EADDRINUSE/));
  expect(await start({ ...env, DATABASE_URL: 'main.ts/file' }).ended).toEqual(failure(/database|SQLite/));
});

test.each([
  ['JWKS_URL', 'http://id.bank.example/jwks'],
  ['JWKS_URL', 'http://localhost.bank.example/jwks'],
  ['JWKS_URL', 'id.bank.example'],
  ['JWT_ISSUER', ''],
  ['JWT_AUDIENCE', ''],
  ['JWT_ALGORITHMS', 'RS256,HS256'],
  ['JWT_ALGORITHMS', 'none'],
  ['ENROLMENT_AUDIENCE', 'stepup'],
  ['ENTERPRISE_ID', 'a:b'],
  ['ENTERPRISE_SECRET', 'hunter2'],
  ['APP_ORIGIN', 'bank.example'],
  ['APP_ORIGIN', 'https://bank.example/app'],
  ['DATABASE_URL', ''],
  ['PORT', '65536'],
])('%s=%s is refused by name', (name, value) => {
  const right = {
    JWKS_URL: 'https://id.bank.example/jwks',
    JWT_ISSUER: 'https://id.bank.example',
    JWT_AUDIENCE: 'stepup',
    ENTERPRISE_ID: 'bank',
    ENTERPRISE_SECRET: secret,
    DATABASE_URL: 'stepup.sqlite',
  };
  expect(() => readSettings({ ...right, [name]: value })).toThrow(
    new RegExp(`^Wrong settings.\n  ${name}: .*$`),
  );
});
