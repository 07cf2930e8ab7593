import { inspect } from 'node:util';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { expect, test } from 'vitest';
import { selfieOptions, textProvider } from '../../verifier/test/support/authenticators.js';
import { approval, password } from '../../verifier/test/support/host.js';
import { listen, start } from '../../verifier/test/support/start.js';

/** The engine on a real verifier. Each of `hops` stands between the two for one answer, in turn. */
async function connect(hops = [], options = {}) {
  const rig = await start(undefined, options);
  const { server, password } = createVerifierClient({
    url: rig.url,
    headers: rig.ann.headers,
    fetch: (url, init) => ((url.endsWith('/answer') && hops.shift()) || fetch)(url, init),
  });
  const stepUp = createStepUp({ server, password });
  const id = await rig.bank.create();
  await stepUp.getNotifications();
  return { ...rig, stepUp, id };
}

const replyLost = (url, init) =>
  fetch(url, init).then(() => Promise.reject(new TypeError('Network request failed')));
const signedOut = (url, init) => fetch(url, { ...init, headers: { 'content-type': 'application/json' } });
const proxyPage = (status) => async () => new Response('<h1>Proxy</h1>', { status });
const rateLimited = async () =>
  Response.json({ error: 'rate-limited', message: 'Slow down.', retryAfterMs: 900 }, { status: 429 });

test('an answer whose reply was lost is confirmed by the resend', async () => {
  const { stepUp, id } = await connect([replyLost]);
  stepUp.on('getPassword', () => stepUp.setPassword(password));
  expect(await stepUp.updateNotification(id, 'HOLD')).toMatchObject({ status: 'submitted' });
});

test('being turned away on the first send is a failure, as nothing was recorded', async () => {
  const { stepUp, id, expectUnanswered } = await connect([signedOut, rateLimited]);
  expect(await stepUp.updateNotification(id, 'STOP')).toMatchObject({ status: 'failed', reason: 'refused' });
  expect(await stepUp.updateNotification(id, 'STOP')).toMatchObject({ reason: 'refused', retryAfterMs: 900 });
  await expectUnanswered(id);
});

test('being turned away after a lost reply is unconfirmed, and the next tap learns the truth', async () => {
  const { stepUp, id, bank } = await connect([replyLost, signedOut, rateLimited]);
  expect(await stepUp.updateNotification(id, 'STOP')).toMatchObject({ status: 'unconfirmed' });
  expect(await bank.status(id)).toMatchObject({ status: 'UPDATED' });
  expect(await stepUp.updateNotification(id, 'STOP')).toMatchObject({ status: 'submitted' });
});

test.each([
  ...[200, 401, 403, 429, 502].map((status) => [`a proxy's page with ${status}`, proxyPage(status)]),
  ["another service's ok", async () => Response.json({ ok: true })],
  ['a 500 that says no', async () => Response.json({ ok: false, reason: 'refused' }, { status: 500 })],
  ['null', async () => Response.json(null)],
])('%s is no verdict', async (_, fetch) => {
  const { server, password } = createVerifierClient({ url: '/', fetch });
  const call = { notification: { id: 'n' }, action: { action: 'YES' }, idempotencyKey: 'k', password: 'p' };
  for (const reply of [server.submit(call), server.getNotifications({}), password.verify(call)]) {
    await expect(reply).rejects.toMatchObject({ code: 'invalid-reply' });
  }
});

test('a lock ends the attempt with its retry time', async () => {
  const { stepUp, id } = await connect();
  const asked = [];
  stepUp.on('getPassword', ({ attemptsLeft }) => asked.push(attemptsLeft) && stepUp.setPassword('wrong'));
  expect(await stepUp.updateNotification(id, 'HOLD')).toMatchObject({
    reason: 'attempts-exhausted',
    retryAfterMs: expect.any(Number),
  });
  expect(asked).toEqual([3, 2, 1]);
});

test('headers are asked for before every request, and an ended session shows in the cause', async () => {
  const { url, ann } = await start();
  const sessions = [ann.headers, {}];
  const client = createVerifierClient({ url: `${url}/`, headers: async () => sessions.shift() });
  expect(await client.listCredentials()).toEqual([]);
  await expect(client.listCredentials()).rejects.toMatchObject({
    cause: { status: 401, error: 'unauthenticated' },
  });
});

test('a password follows no redirect, and is in no error', async () => {
  const arrived = [];
  const location = await listen((request, response) => arrived.push(request.url) && response.end());
  const url = await listen((_, response) => response.writeHead(307, { location }).end());
  const call = { notification: { id: 'n' }, action: { action: 'YES' }, password: 'hush' };
  const error = await createVerifierClient({ url })
    .password.verify(call)
    .catch((thrown) => thrown);
  expect([error.code, arrived]).toEqual(['no-reply', []]);
  expect(inspect(error, { depth: 9 })).not.toContain('hush');
});

test('frames arrive byte for byte, from bytes or from base64', async () => {
  const seen = [];
  const provider = { ...textProvider, enrol: async ({ frames }) => seen.push(...frames) && { ok: false } };
  const { ann } = await start(undefined, { selfie: { ...selfieOptions, provider } });
  const bytes = Buffer.from(Array.from({ length: 300_001 }, (_, index) => index % 251));
  await ann.enrolFace({ frames: [bytes, bytes.toString('base64')], approval });
  expect(seen.map((frame) => bytes.equals(frame))).toEqual([true, true]);
});

test('the statement is fixed ASCII text, whatever the order of the captions', async () => {
  const client = createVerifierClient({
    url: '/',
    fetch: async () => Response.json({ ok: true, nonce: 'N', statement: 'forged' }),
  });
  const action = { label: 'b', action: 'YES', authlevel: 3 };
  const messages = [{ lng: 'English', subject: '"', message: '8 €\n\ud800', label: { b: 'Pay', a: 'Stop' } }];
  const { statement } = await client.getDeviceChallenge({
    notification: { id: 'ID', messages, actions: [action] },
    action,
    kind: 'device-key',
  });
  expect(statement).toBe(
    String.raw`["stepup-statement-v1","ID",[["English","\"","8 \u20ac\n\ud800",[["a","Stop"],["b","Pay"]]]],[["b","YES",3]],"YES",3,"N"]`,
  );
});

test.each([undefined, 'bank.example', 'ftp://bank.example', 'https://bank.example/?a=1'])(
  'the url %s is refused at once',
  (url) => {
    expect(() => createVerifierClient({ url })).toThrow(/^url: found/);
  },
);
