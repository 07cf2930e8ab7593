import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import * as oidc from 'openid-client';
import { createStepUp, localize } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { basicAuth, createVerifier } from 'stepup-verifier';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { toNodeHandler } from 'stepup-verifier/node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createProvider } from '../../examples/ciba/provider.js';
import {
  enrolDevice,
  frameOf,
  newKey,
  selfieOptions,
  takeSelfie,
} from '../../verifier/test/support/authenticators.js';
import { approval, hooks, password } from '../../verifier/test/support/host.js';
import { enrolPasskey, relyingParty } from '../../verifier/test/support/passkey.js';
import { compile } from '../support/compile.js';
import { blocksOf } from '../support/reader.js';

// oidc-provider warns of its in-memory store each time that one is made.
vi.spyOn(console, 'warn').mockImplementation(() => {});

const acr = (name) => `urn:example:acr:${name}`;
const signingKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });

/** Each gives the `device` adapter whose answers are recorded with that `proof_type`. */
const devices = {
  'device-key': (client) => enrolDevice(client),
  'software-key': (client) => enrolDevice(client, newKey(), 'software-key'),
  webauthn: async (client) => ({ authenticate: (await enrolPasskey(client)).prove }),
  unverified: (client) => ({
    async authenticate(call) {
      const { nonce } = await client.getDeviceChallenge({ ...call, kind: 'unverified' });
      return client.proveDevice({ ...call, kind: 'unverified', nonce });
    },
  }),
};

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cut = () => {
    server.removeAllListeners('request').on('request', (_req, res) => res.destroy());
    server.closeAllConnections();
  };
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, cut };
}

/** Drops a record at the moment that oidc-provider names, as Redis does. */
function createExpiringAdapter() {
  const records = new Map();
  const find = async (id) => (records.get(id)?.dropAt > Date.now() ? records.get(id).payload : undefined);
  return {
    find,
    async upsert(id, payload, expiresIn) {
      records.set(id, { payload: structuredClone(payload), dropAt: Date.now() + expiresIn * 1000 });
    },
    consume: async (id) => void Object.assign(await find(id), { consumed: Math.floor(Date.now() / 1000) }),
    destroy: async (id) => void records.delete(id),
    async revokeByGrantId(grantId) {
      for (const [id, { payload }] of records) if (payload.grantId === grantId) records.delete(id);
    },
  };
}

const adapters = {
  'a factory': createExpiringAdapter,
  'a class': class {
    constructor() {
      Object.assign(this, createExpiringAdapter());
    }
  },
  'the default': undefined,
};

/** A real client, provider, verifier and engine. `demand` replaces what the bridge put on the Approve button. */
async function setUp({
  proof = 'device-key',
  demand = undefined,
  secret = 'secret',
  store = 'a factory',
} = {}) {
  const verifier = await createVerifier({
    ...hooks,
    database: ':memory:',
    authenticateEnterprise: basicAuth({ bank: 'secret' }),
    webauthn: relyingParty,
    selfie: selfieOptions,
    allowSoftwareKeys: true,
    allowUnverifiedDevice: true,
    log() {},
  });
  onTestFinished(verifier.close);
  // The app has a way in of its own, so that an outage can hit the provider alone.
  const [{ url }, network] = [await listen(toNodeHandler(verifier)), await listen(toNodeHandler(verifier))];
  const bank = createEnterpriseClient({
    url: network.url,
    headers: { authorization: `Basic ${btoa(`bank:${secret}`)}` },
    retryDelaysMs: [10],
  });
  const changed = (body) => ({ ...body, actions: [{ label: 'Approve', action: 'APPROVE', ...demand }] });

  const [errors, endings, shutdown] = [[], [], new AbortController()];
  const { url: issuer } = await listen((req, res) => provider(req, res));
  const provider = createProvider({
    issuer,
    verifier: demand ? { ...bank, request: (body) => bank.request(changed(body)) } : bank,
    enterpriseId: 'bank',
    onError: (error) => errors.push(error),
    onEnd: (record) => endings.push(record),
    signal: shutdown.signal,
    oidc: {
      adapter: adapters[store],
      jwks: { keys: [signingKey] },
      findAccount: (_ctx, sub) =>
        sub === 'stranger' ? undefined : { accountId: sub, claims: () => ({ sub }) },
      clients: [
        {
          client_id: 'desk',
          client_name: 'Example Support',
          client_secret: 'desk-secret',
          grant_types: ['urn:openid:params:grant-type:ciba'],
          response_types: [],
          backchannel_token_delivery_mode: 'poll',
        },
      ],
    },
  }).callback();
  onTestFinished(() => shutdown.abort());
  const config = await oidc.discovery(new URL(issuer), 'desk', {}, oidc.ClientSecretBasic('desk-secret'), {
    execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
  });

  const client = createVerifierClient({ url, headers: { 'x-user': '"ann"' } });
  await client.enrolFace({ frames: [frameOf('ann')], approval });
  const stepUp = createStepUp({
    server: client.server,
    password: client.password,
    custom: { authorize: async () => ({ ok: true }) },
    device: await devices[proof](client),
    selfie: {
      capture: async () => ({ ok: true, selfie: {} }),
      validate: (call) => takeSelfie(client, call, 'ann'),
    },
  });
  stepUp.on('getPassword', () => stepUp.setPassword(password));
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  onTestFinished(stepUp.dispose);
  const pending = async () => (await stepUp.getNotifications()).notifications;

  return {
    ...{ issuer, client, network, errors, endings, shutdown, pending },
    start(changes = {}) {
      const all = { scope: 'openid', login_hint: 'ann', acr_values: acr('device'), ...changes };
      const given = Object.entries(all).filter(([, value]) => value !== undefined);
      return oidc.initiateBackchannelAuthentication(config, Object.fromEntries(given));
    },
    // With a signal of its own the client polls past the expiry, so that each refusal is the provider's.
    tokens: (started) =>
      oidc.pollBackchannelAuthenticationGrant(config, started, {}, { signal: AbortSignal.timeout(60_000) }),
    pollOnce: ({ auth_req_id }) =>
      oidc.genericGrantRequest(config, 'urn:openid:params:grant-type:ciba', { auth_req_id }),
    async tap(action) {
      const [{ id }] = await pending();
      expect(await stepUp.updateNotification(id, action)).toMatchObject({ status: 'submitted' });
    },
  };
}

const fails = (promise, error) => expect(promise).rejects.toMatchObject({ error });

describe('openid-client gets tokens', () => {
  test.each([
    ['device-key', acr('device'), acr('device'), ['pop', 'user']],
    ['webauthn', acr('device'), acr('device'), ['pop', 'user']],
    ['password', acr('password'), acr('password'), ['pwd']],
    ['selfie', `gold ${acr('selfie')} ${acr('password')}`, acr('selfie'), ['face']],
  ])('once, after an approval by %s', async (proof, acr_values, acr, amr) => {
    const { start, tap, tokens, pollOnce, endings, errors } = await setUp(proof in devices ? { proof } : {});
    const started = await start({ acr_values });
    await fails(pollOnce(started), 'authorization_pending');
    const before = Math.floor(Date.now() / 1000);
    await tap('APPROVE');
    const after = Date.now() / 1000;

    const granted = await tokens(started);
    expect(granted).toMatchObject({ access_token: expect.any(String), scope: 'openid' });
    expect(granted.claims()).toMatchObject({ sub: 'ann', aud: 'desk', acr, amr });
    expect(granted.claims().auth_time).toBeGreaterThanOrEqual(before);
    expect(granted.claims().auth_time).toBeLessThanOrEqual(after);
    expect([endings, errors]).toMatchObject([[{ proof_type: proof }], []]);
    await fails(pollOnce(started), 'invalid_grant');
  });

  test('only for the request that was approved, whose text names the client and the binding message', async () => {
    const { start, tap, tokens, pollOnce, pending } = await setUp();
    const started = { 'Call 4711': await start({ binding_message: 'Call 4711' }) };
    started['Büro <7>'] = await start({ binding_message: 'Büro <7>' });
    const [, shown] = /^Sign in to Example Support\? .*: (.*)$/.exec(localize((await pending())[0]).message);
    await tap('APPROVE');
    expect((await tokens(started[shown])).claims().sub).toBe('ann');
    await fails(pollOnce(started[shown === 'Call 4711' ? 'Büro <7>' : 'Call 4711']), 'authorization_pending');
  });
});

describe('it gets none', () => {
  test('after a rejection', async () => {
    const { start, tap, tokens } = await setUp();
    const started = await start();
    await tap('REJECT');
    await fails(tokens(started), 'access_denied');
  });

  test('after a report', async () => {
    const { start, client, pending, tokens, endings } = await setUp();
    const started = await start();
    await client.report({ notificationId: (await pending())[0].id });
    await fails(tokens(started), 'access_denied');
    expect(endings).toMatchObject([{ cancel_reason: 'reported' }]);
  });

  test.each([
    [0, 'none', { demand: { authlevel: 0 } }],
    [1, 'password', { demand: { authlevel: 1 } }],
    [2, 'none', { demand: { authlevel: 2 } }],
    [3, 'software-key', { proof: 'software-key' }],
    [3, 'unverified', { proof: 'unverified' }],
    [4, 'selfie', { demand: { authlevel: 4, authenticator: 'ServerBiometric' } }],
  ])('for a device, after an approval at level %i by %s', async (authlevel, proof_type, options) => {
    const { start, tap, tokens, endings } = await setUp(options);
    const started = await start();
    await tap('APPROVE');
    await fails(tokens(started), 'access_denied');
    expect(endings).toMatchObject([{ action_response: 'APPROVE', authlevel, proof_type }]);
  });

  test('after an expiry, or an outage that hides an approval until then', async () => {
    const [silent, cut] = [await setUp(), await setUp()];
    const unanswered = await silent.start({ requested_expiry: '1' });
    expect(unanswered.expires_in).toBe(15);
    const hidden = await cut.start({ requested_expiry: '15' });
    await fails(cut.pollOnce(hidden), 'authorization_pending');
    cut.network.cut();
    await cut.tap('APPROVE');
    await Promise.all([
      fails(silent.tokens(unanswered), 'expired_token'),
      fails(cut.tokens(hidden), 'expired_token'),
    ]);
    await expect.poll(() => silent.endings, { timeout: 30_000 }).toMatchObject([{ status: 'EXPIRED' }]);
    await expect.poll(() => cut.errors[0], { timeout: 30_000 }).toMatchObject({ code: 'unavailable' });
  });

  test.each(Object.keys(adapters))(
    'and is told of an expiry for an hour, with %s as adapter',
    async (store) => {
      const { start, tap, pollOnce, endings } = await setUp({ store });
      const approved = await start();
      await tap('APPROVE');
      await expect.poll(() => endings, { timeout: 30_000 }).toHaveLength(1);
      const unanswered = await start();

      const expiry = Date.now() + unanswered.expires_in * 1000;
      onTestFinished(vi.useRealTimers);
      for (const [minutes, error] of [
        [0, 'expired_token'],
        [50, 'expired_token'],
        [61, 'invalid_grant'],
      ]) {
        vi.setSystemTime(expiry + minutes * 60_000);
        for (const started of [approved, unanswered]) await fails(pollOnce(started), error);
      }
      await fails(pollOnce({ auth_req_id: 'never-issued' }), 'invalid_grant');
    },
  );

  test('after a shutdown, which withdraws the request', async () => {
    const { start, shutdown, tokens, pending } = await setUp();
    const started = await start();
    shutdown.abort();
    await fails(tokens(started), 'transaction_failed');
    await expect.poll(pending, { timeout: 30_000 }).toEqual([]);
  });

  test('from a verifier that is down, or refuses the provider', async () => {
    const [down, refusing] = [await setUp(), await setUp({ secret: 'wrong' })];
    down.network.cut();
    await fails(down.start(), 'temporarily_unavailable');
    await expect(refusing.start()).rejects.toMatchObject({ cause: { status: 500 } });
    expect([down.errors, refusing.errors]).toMatchObject([[{ code: 'unavailable' }], [{ code: 'refused' }]]);
  });

  test('for a request that it cannot honour, and nobody is asked', async () => {
    const { start, pending } = await setUp();
    for (const acr_values of [undefined, '', 'gold', '3', 'constructor', acr('DEVICE'), acr('device2')])
      await fails(start({ acr_values }), 'invalid_request');
    await fails(start({ user_code: '1234' }), 'invalid_request');
    for (const login_hint of ['stranger', 'nobody']) await fails(start({ login_hint }), 'unknown_user_id');
    await fails(start({ login_hint: undefined, login_hint_token: 'ann' }), 'unknown_user_id');
    for (const binding_message of ['a\nb', 'a\u202eb', 'a'.repeat(101)])
      await fails(start({ binding_message }), 'invalid_binding_message');
    expect(await pending()).toEqual([]);
  });
});

test.each(['openid-configuration', 'oauth-authorization-server'])(
  '%s names only what is served',
  async (name) => {
    const { issuer } = await setUp();
    const metadata = await (await fetch(`${issuer}/.well-known/${name}`)).json();
    expect(metadata).toMatchObject({
      grant_types_supported: ['urn:openid:params:grant-type:ciba'],
      response_types_supported: [],
      scopes_supported: ['openid'],
      backchannel_token_delivery_modes_supported: ['poll'],
      backchannel_user_code_parameter_supported: false,
    });
    expect(
      Object.keys(metadata).filter((key) => /_endpoint$|^response_modes|^code_|^authorization_/.test(key)),
    ).toEqual(['token_endpoint', 'userinfo_endpoint', 'backchannel_authentication_endpoint']);
  },
);

test("the README's examples compile", () => {
  const page = readFileSync('examples/ciba/README.md', 'utf8').replace(
    './provider',
    '../../examples/ciba/provider',
  );
  const [provider, client] = blocksOf(page, 'ts');
  expect(compile({ 'provider.ts': provider, 'client.ts': client })).toBe('');
});
