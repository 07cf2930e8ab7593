import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { createEnterpriseClient, EnterpriseError } from 'stepup-verifier/client';
import { expect, test } from 'vitest';
import { numbered, waiting } from '../requests/support.js';
import { requestWith } from '../support/host.js';
import { advance, eventually, listen, start } from '../support/start.js';

const lost = () => Promise.reject(new TypeError('fetch failed'));

/** A client whose every call passes `network`, which gets the real call to make and the calls so far. */
async function clientWith(network = (send) => send(), changes = {}) {
  const rig = await start();
  const calls = [];
  const client = createEnterpriseClient({
    url: `${rig.url}/`,
    headers: async () => rig.bank.headers,
    retryDelaysMs: [1, 1, 1],
    fetch: (url, init) => {
      const call = { url, init, route: new URL(url).pathname.split('/')[1] };
      calls.push(call);
      const count = calls.filter(({ route }) => route === call.route).length;
      return network((other = {}) => fetch(other.url ?? url, { ...init, ...other.init }), { ...call, count });
    },
    ...changes,
  });
  const pending = async () => (await rig.verifier.metrics()).pendingRequests;
  return { ...rig, client, calls, pending };
}

/** The early 0.1.0 has no `/capabilities`, and ignores a key, a number and `waitMs`. */
const asReleased = (send, { url, init }) => {
  const { 'idempotency-key': _, ...headers } = init.headers;
  return send({
    url: url.replace('/capabilities', '/unknown').replace(/\?.*/, ''),
    init: { headers, body: init.body?.replace(/,"match_?number":true/i, '') },
  });
};

test('it asks, waits with one long poll and reads the answer', async () => {
  const { client, calls, verifier, ann } = await clientWith();
  const { notification_uuid: id } = await client.request(requestWith());
  const { waitFor, status } = client;
  const wait = waitFor(id);
  await waiting(verifier, 1);
  await ann.answer(id, 'STOP');
  expect(await wait).toMatchObject({ status: 'UPDATED', action_response: 'STOP' });
  expect(calls).toHaveLength(3);
  expect([await status(id), await waitFor(id)]).toEqual([await wait, await wait]);
});

test.each([
  ['lost', (send) => send().then(lost)],
  ["replaced by a proxy's 502", (send) => send().then(() => new Response('<html>', { status: 502 }))],
  ['cut off', (send) => send().then(() => new Response(new ReadableStream({ pull: lost })))],
])('when replies are %s, one request is made and one cancellation succeeds', async (_, fault) => {
  const { client, pending } = await clientWith((send, { init, count }) =>
    init.method === 'POST' && count < 3 ? fault(send) : send(),
  );
  const reply = await client.request(requestWith(numbered));
  expect([reply.match_number.length, await pending()]).toEqual([3, 1]);
  expect(await client.cancel(reply.notification_uuid)).toMatchObject({ status: 'CANCELLED' });
  await expect(client.cancel(reply.notification_uuid)).rejects.toMatchObject({ errorCode: 3620 });
});

test('when every reply is lost, the error has the key that makes a later repeat safe', async () => {
  const { client, pending } = await clientWith((send, { init, count }) =>
    init.method === 'POST' && count <= 4 ? send().then(lost) : send(),
  );
  const error = await client.request(requestWith()).catch((thrown) => thrown);
  expect([error instanceof EnterpriseError, error.code]).toEqual([true, 'unavailable']);
  await client.request(requestWith(), { idempotencyKey: error.idempotencyKey });
  expect(await pending()).toBe(1);
});

test('a refusal and a long Retry-After are passed on at once, and silence times out', async () => {
  const { client, calls } = await clientWith();
  await expect(client.request(requestWith({ expires_in: 1 }))).rejects.toMatchObject({
    code: 'refused',
    status: 400,
    errorCode: 3502,
    errors: [{ path: ['expires_in'] }],
  });
  await expect(client.waitFor('unknown')).rejects.toMatchObject({ errorCode: 3558 });
  expect(calls).toHaveLength(2);
  const busy = await clientWith(
    async () => new Response('', { status: 429, headers: { 'retry-after': '60' } }),
  );
  await expect(busy.client.status('a')).rejects.toMatchObject({ code: 'unavailable', retryAfterMs: 60_000 });
  const silent = await clientWith(() => new Promise(() => {}), { timeoutMs: 5 });
  await expect(silent.client.status('a')).rejects.toThrow('No reply in 5 ms');
  expect([busy.calls.length, silent.calls.length]).toEqual([1, 4]);
});

test('it follows no redirect, and takes no stranger for a verifier', async () => {
  const visits = [];
  const elsewhere = await listen((request, response) => visits.push(request.url) && response.end('{}'));
  const url = await listen((_, response) => response.writeHead(307, { location: elsewhere }).end());
  const unexpected = { code: 'unexpected-reply' };
  await expect(createEnterpriseClient({ url }).request(requestWith())).rejects.toMatchObject(unexpected);
  expect(visits).toEqual([]);
  await expect(createEnterpriseClient({ url: elsewhere }).waitFor('a')).rejects.toMatchObject(unexpected);
});

test('a signal stops a call with its own reason, and frees the server', async () => {
  const { client, calls, bank, verifier } = await clientWith();
  const [controller, reason] = [new AbortController(), new Error('The customer left.')];
  const wait = client.waitFor(await bank.create(), { signal: controller.signal });
  await waiting(verifier, 1);
  controller.abort(reason);
  await expect(wait).rejects.toBe(reason);
  await waiting(verifier, 0);
  await expect(client.request(requestWith(), { signal: controller.signal })).rejects.toBe(reason);
  expect(calls).toHaveLength(2);
});

test('waitFor outlasts an outage while the request lives, and no longer', async () => {
  const { client, calls, bank } = await clientWith((send, { count }) => (count === 1 ? send() : lost()), {
    retryDelaysMs: [],
  });
  const wait = client.waitFor(await bank.create()).catch((error) => error);
  await eventually(() => expect(calls).toHaveLength(2));
  advance(3_600_000);
  expect([(await wait).code, calls.length]).toEqual(['unavailable', 3]);
});

test('against the released verifier it polls', async () => {
  const { client, calls, ann } = await clientWith(asReleased);
  const { notification_uuid: id } = await client.request(requestWith());
  const wait = client.waitFor(id);
  await eventually(() => expect(calls.length).toBeGreaterThan(2));
  await ann.answer(id, 'STOP');
  expect(await wait).toMatchObject({ action_response: 'STOP' });
});

test('the released verifier gets no number, no key of your own, and no repeat of a lost request', async () => {
  const { client, pending } = await clientWith((send, call) =>
    call.init.method === 'POST' ? asReleased(send, call).then(lost) : asReleased(send, call),
  );
  const unsupported = { code: 'unsupported' };
  const Actions = [{ label: 'Pay', action: 'PAY', authlevel: 0, MatchNumber: true }];
  await expect(client.request(requestWith(numbered))).rejects.toMatchObject(unsupported);
  await expect(client.request(requestWith({ actions: undefined, Actions }))).rejects.toMatchObject(
    unsupported,
  );
  await expect(client.request(requestWith(), { idempotencyKey: 'a' })).rejects.toMatchObject(unsupported);
  expect(await pending()).toBe(0);
  await expect(client.request(requestWith())).rejects.toThrow('may have been asked');
  expect(await pending()).toBe(1);
});

test('a request whose number an old instance dropped is withdrawn', async () => {
  const { client, pending } = await clientWith((send, call) =>
    call.route === 'generateRVN.htm' ? asReleased(send, call) : send(),
  );
  await expect(client.request(requestWith(numbered))).rejects.toThrow('was cancelled');
  expect(await pending()).toBe(0);
});

test('a bad argument sends nothing, and its error quotes no secret', async () => {
  const { client, calls, url } = await clientWith();
  for (const misuse of [
    () => createEnterpriseClient(),
    () => createEnterpriseClient({ url: 'https://bank:hush@bank.example' }),
    () => createEnterpriseClient({ url, timeoutMs: Number.NaN }),
    () => createEnterpriseClient({ url, headers: { authorization: 'hush\nhush' } }).status('a'),
    () => client.status('..'),
    () => client.receipt(undefined),
    () => client.request({ controls: 1n }),
    () => client.request(requestWith(), { idempotencyKey: '' }),
  ]) {
    const error = await (async () => misuse())().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'invalid-argument', message: expect.not.stringContaining('hush') });
  }
  expect(calls).toEqual([]);
});

test('the entry loads no database driver', () => {
  const { metafile } = buildSync({
    entryPoints: [fileURLToPath(new URL('../../src/client/index.ts', import.meta.url))],
    bundle: true,
    packages: 'external',
    platform: 'node',
    metafile: true,
    write: false,
  });
  const imports = Object.values(metafile.inputs).flatMap((file) => file.imports.map(({ path }) => path));
  expect(imports).toContain('node:crypto');
  expect(imports.filter((path) => /^pg$|sqlite|kysely|hono/.test(path))).toEqual([]);
});
