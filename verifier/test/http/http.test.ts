import { Hono } from 'hono';
import { expect, test } from 'vitest';
import { selfieOptions } from '../support/authenticators.js';
import { enterpriseAt, userAt } from '../support/callers.js';
import { approval, requestWith } from '../support/host.js';
import { openapi } from '../support/openapi.js';
import { advance, start, times } from '../support/start.js';

test('no route serves a caller without credentials, or with those of the other side', async () => {
  const { url, bank, ann } = await start();
  const id = await bank.create();
  for (const [path, item] of Object.entries(openapi.paths)) {
    if (['/health', '/.well-known/jwks.json'].includes(path)) continue;
    for (const method of Object.keys(item)) {
      for (const headers of [{}, path.startsWith('/device') ? bank.headers : ann.headers]) {
        const response = await fetch(url + path.replace('{id}', id), {
          method: method.toUpperCase(),
          headers,
        });
        expect([path, response.status, response.headers.get('cache-control')]).toEqual([
          path,
          401,
          'no-store',
        ]);
      }
    }
  }
});

test('Basic auth takes only the right secret for the id', async () => {
  const { url, bank } = await start();
  const id = await bank.create();
  for (const [name, secret] of [
    ['bank', 'shop-secret'],
    ['bank', ''],
    ['bank', 'bank'],
    ['', ''],
    ['constructor', 'x'],
  ]) {
    expect(await enterpriseAt(url, name, secret).status(id)).toMatchObject({ http: 401, error_code: 3527 });
  }
});

test('a server is challenged for its credentials, and a browser is spared the dialog', async () => {
  const { url } = await start();
  const challengeFor = async (headers) =>
    (await fetch(`${url}/getRVNStatus.htm/1`, { headers })).headers.get('www-authenticate');
  expect(await challengeFor({})).toMatch(/^Basic /);
  expect(await challengeFor({ 'sec-fetch-site': 'same-origin' })).toBeNull();
});

test.each([true, 7, {}, ''])('a hook that names the user %j names nobody', async (id) => {
  const { url } = await start();
  expect(await userAt(url, id).call('GET', '/notifications')).toMatchObject({ http: 401 });
});

test('an unknown path or method is 2600', async () => {
  const { bank, ann } = await start();
  expect(await bank.call('POST', '/generateOTP.htm', {})).toMatchObject({ http: 404, error_code: 2600 });
  expect(await bank.call('GET', '/generateRVN.htm')).toMatchObject({ error_code: 2600 });
  expect(await ann.call('GET', '/nothing')).toMatchObject({ http: 404, error: 'unknown-path' });
});

test("a request that another site's form could send is refused", async () => {
  const { bank, ann, expectUnanswered } = await start();
  const id = await bank.create();
  for (const type of ['text/plain', 'text/plain; application/json', 'application/x-www-form-urlencoded']) {
    const headers = { 'content-type': type, origin: 'https://other.example' };
    const answer = { action: 'STOP', idempotencyKey: 'k' };
    expect(await ann.call('POST', `/notifications/${id}/answer`, answer, headers)).toMatchObject({
      http: 400,
    });
    expect(await bank.call('POST', '/cancelRVN.htm', { notification_uuid: id }, headers)).toMatchObject({
      error_code: 2607,
    });
  }
  await expectUnanswered(id);
});

test('bad input from a device names the field, and never quotes the body', async () => {
  const { bank, ann } = await start();
  const id = await bank.create();
  const cases = [
    [ann.post(id, 'password-proof', '{"action":"HOLD","password":hush}'), /JSON/],
    [ann.post(id, 'password-proof', { action: 'HOLD', password: ['hush'] }), /^password:/],
    [ann.post(id, 'answer', { action: 'STOP' }), /^idempotencyKey:/],
    [ann.post(id, 'answer', 'null'), /expected object/],
    [ann.call('POST', '/face', { frames: ['data:hush'] }), /^frames\[0\]: expected base64/],
    [ann.call('POST', '/face', { frames: Array(33).fill('AAAA') }), /^frames:.*32/],
    [ann.call('GET', '/notifications?recordCount=-1'), /^recordCount:/],
    [ann.call('GET', '/notifications?startDate=2026-02-30'), /^startDate:/],
    [ann.call('GET', '/history?endDate=2026-02-11T09:20:00'), /^endDate:.*zone/],
    [ann.call('GET', '/history?status=DONE'), /^status:/],
  ];
  for (const [reply, cause] of cases) {
    expect(await reply).toMatchObject({ http: 400, message: expect.stringMatching(cause) });
    expect((await reply).message).not.toContain('hush');
  }
});

test('a body over its limit is refused, and frames have a limit of their own', async () => {
  const { bank, ann } = await start(undefined, {
    selfie: selfieOptions,
    limits: { bodyBytes: 2000, framesBodyBytes: 20_000 },
  });
  expect(await bank.generate(requestWith({ controls: 'x'.repeat(2000) }))).toMatchObject({
    http: 413,
    error_code: 2607,
  });
  expect(await ann.answer(await bank.create(), 'STOP', 'x'.repeat(2000))).toMatchObject({
    error: 'too-large',
  });
  const enrol = (bytes) => ann.enrolFace({ frames: [new Uint8Array(bytes).fill(65)], approval });
  expect(await enrol(10_000)).toMatchObject({ ok: true });
  await expect(enrol(20_000)).rejects.toThrow(/20000 bytes/);
});

test('an endless body is refused at the limit, and one that declares too much is not read', async () => {
  const { verifier, bank } = await start();
  for (const [declared, most] of [
    [{}, 300],
    [{ 'content-length': '999999999' }, 0],
  ]) {
    let kilobytes = 0;
    const pull = (controller) => controller.enqueue(new Uint8Array(1024).fill(++kilobytes));
    const body = new ReadableStream({ pull }, { highWaterMark: 0 });
    const init = { method: 'POST', headers: { ...bank.headers, ...declared }, body, duplex: 'half' };
    expect((await verifier.fetch(new Request('http://localhost/generateRVN.htm', init))).status).toBe(413);
    expect(kilobytes).toBeLessThanOrEqual(most);
  }
});

test('each caller has a rate of their own, and hears when to come back', async () => {
  const { url, bank, ann, bob } = await start(undefined, {
    limits: { userRequestsPerMinute: 3, enterpriseRequestsPerMinute: 1 },
  });
  const list = (user) => user.call('GET', '/notifications');
  expect((await times(5, () => list(ann))).map(({ http }) => http).sort()).toEqual([200, 200, 200, 429, 429]);
  const { headers } = await fetch(`${url}/device/credentials`, { headers: ann.headers });
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
  expect(await list(bob)).toMatchObject({ http: 200 });
  await bank.create();
  expect(await bank.generate(requestWith())).toMatchObject({ http: 429, error_code: 9429 });
  advance((await list(ann)).retryAfterMs);
  expect(await list(ann)).toMatchObject({ http: 200 });
});

test('it can be mounted under a path, by a router or by basePath', async () => {
  const [plain, based] = [await start(), await start(undefined, { basePath: '/stepup/' })];
  for (const { fetch } of [new Hono().mount('/stepup', plain.verifier.fetch), based.verifier]) {
    const request = new Request('http://localhost/stepup/device/credentials', { headers: plain.ann.headers });
    expect(await (await fetch(request)).json()).toEqual({ ok: true, credentials: [] });
  }
});
