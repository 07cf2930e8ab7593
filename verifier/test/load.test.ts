// What one caller can cost the server, and the others.
import { expect, onTestFinished, test, vi } from 'vitest';
import { BodyBudget } from '../src/http/body-budget.js';
import { bytes } from '../src/http/fields.js';
import { searchable } from '../src/storage/key.js';
import { selfieOptions } from './support/authenticators.js';
import { enterpriseAt, userAt } from './support/callers.js';
import { approval, requestWith } from './support/host.js';
import { advance, eventually, start, times } from './support/start.js';

const kiB = 1024;

/** An upload that sends `size` bytes in pieces, and then nothing until the test ends. */
function upload(verifier, caller, path, size, headers) {
  const state = { sent: 0 };
  const body = new ReadableStream(
    {
      start(controller) {
        state.breakOff = () => controller.error();
        onTestFinished(state.breakOff);
      },
      pull(controller) {
        if (state.sent >= size) return;
        state.sent += 4 * kiB;
        controller.enqueue(new Uint8Array(4 * kiB).fill(32));
      },
    },
    { highWaterMark: 0 },
  );
  const all = { ...caller.headers, 'content-type': 'application/json', ...headers };
  const request = new Request(`http://localhost${path}`, {
    method: 'POST',
    headers: all,
    body,
    duplex: 'half',
  });
  state.reply = verifier
    .fetch(request)
    .then(async (reply) => ({ http: reply.status, ...(await reply.json()) }));
  return state;
}

function fakeTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
}

test('base64 is checked in one pass, and takes what it always took', () => {
  // A quadratic check would need hours for each of these.
  for (const filler of ['\n', '\r\n', ' ', '=', 'A\n'])
    expect(bytes.safeParse(`A${filler.repeat(4e6)}!`).success).toBe(false);
  const released = /^[\w+/\r\n-]+={0,2}\s*$/;
  let texts = [''];
  for (let length = 0; length < 5; length++) {
    texts = texts.flatMap((text) => [...'A\n =!'].map((char) => text + char));
    expect(texts.filter((text) => bytes.safeParse(text).success)).toEqual(
      texts.filter((text) => released.test(text)),
    );
  }
});

test('deep or crowded JSON is refused before it is parsed, and brackets in a text are not counted', async () => {
  const { bank, ann } = await start(undefined, { selfie: selfieOptions });
  const parse = vi.spyOn(JSON, 'parse');
  onTestFinished(() => parse.mockRestore());
  for (const [body, cause] of [
    ['['.repeat(1e6), /nested/],
    [`["\\\\",${'['.repeat(1e6)}`, /nested/],
    [`[${'{},'.repeat(1e5)}0]`, /objects/],
    [`{${'"a":0,'.repeat(1e5)}"a":0}`, /keys/],
    [`[${'0,'.repeat(1e5)}0]`, /values/],
  ])
    expect(await ann.call('POST', '/face', body)).toMatchObject({
      http: 400,
      message: expect.stringMatching(cause),
    });
  expect(parse.mock.calls.filter(([text]) => text.length > 1e5)).toEqual([]);
  expect(await ann.guess(await bank.create(), '\\"[{:,'.repeat(600))).toMatchObject({
    reason: 'wrong-password',
  });
});

test('a WebAuthn part is refused by its size before it is decoded', async () => {
  const { ann } = await start();
  for (const attestationObject of [{ length: 2e9 }, 'A'.repeat(20_000)]) {
    const { nonce } = await ann.call('POST', '/webauthn/options', { approval });
    expect(
      await ann.call('POST', '/webauthn', { nonce, registration: { response: { attestationObject } } }),
    ).toMatchObject({
      http: 400,
      message: expect.stringMatching(/^registration\.response\.attestationObject:/),
    });
  }
});

test('a run of combining marks is cut before it is normalised, and real accents are kept', () => {
  expect(searchable(`x${'\u0301\u0316'.repeat(2e6)}`)).toHaveLength(31);
  expect(searchable('Vie\u0323\u0302t')).toBe('việt');
});

test('with selfies off, frames are refused unread', async () => {
  const { verifier, ann } = await start();
  const declared = upload(verifier, ann, '/device/face', 8000 * kiB, {
    'content-length': String(8000 * kiB),
  });
  const endless = upload(verifier, ann, '/device/face', Infinity);
  for (const { reply } of [declared, endless])
    expect(await reply).toMatchObject({ http: 403, reason: 'unsupported' });
  expect([declared.sent, endless.sent]).toEqual([0, 260 * kiB]);
});

test("one user's stalled uploads hold only their share, and stop no answer and no other user", async () => {
  const limits = { framesBodyBytes: 100 * kiB, inFlightBodyBytes: 800 * kiB };
  const { verifier, bank, ann, bob } = await start(undefined, { selfie: selfieOptions, limits });
  const uploads = Array.from({ length: 30 }, () => upload(verifier, ann, '/device/face', 96 * kiB));
  const read = () => uploads.filter(({ sent }) => sent > 20 * kiB);
  await eventually(() => expect(read()).toHaveLength(2));
  expect(await bob.enrolFace({ frames: [new Uint8Array(60 * kiB).fill(65)], approval })).toMatchObject({
    ok: true,
  });
  expect(await ann.answer(await bank.create(), 'STOP')).toMatchObject({ ok: true });
  expect(read()).toHaveLength(2);
  read()[0].breakOff();
  await eventually(() => expect(read()).toHaveLength(3));
});

test("an enterprise's large requests take turns, and none is refused", async () => {
  let [running, most] = [0, 0];
  async function findUser({ userId }) {
    most = Math.max(most, ++running);
    await new Promise((resolve) => setTimeout(resolve, 30));
    running--;
    return userId;
  }
  const { bank } = await start(undefined, { findUser, limits: { inFlightBodyBytes: 4096 * kiB } });
  await times(10, () => bank.create({ controls: { a: 'x'.repeat(15 * kiB), b: 'x'.repeat(15 * kiB) } }));
  expect(most).toBeLessThanOrEqual(2);
});

test('an upload that stalls is given up', async () => {
  const { verifier, ann } = await start(undefined, { selfie: selfieOptions });
  fakeTimers();
  const { reply } = upload(verifier, ann, '/device/face', 32 * kiB);
  await vi.advanceTimersByTimeAsync(15_000);
  expect(await reply).toMatchObject({ http: 400, message: expect.stringContaining('too slowly') });
});

test('when the budget is full, whoever holds least goes next, and the rest hear to come back', async () => {
  fakeTimers();
  const budget = new BodyBudget(80);
  const ask = (owner) => {
    const claim = budget.open(1);
    return {
      ...claim,
      result: claim.resize(owner, 10).then(
        () => 'in',
        ({ code }) => code,
      ),
    };
  };
  const holders = [...'aabbccde'].map(ask);
  const waiters = [...'adf'].map(ask);
  await vi.advanceTimersByTimeAsync(0);
  holders[2].release();
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await Promise.all(waiters.map(({ result }) => result))).toEqual([
    'rate-limited',
    'unavailable',
    'in',
  ]);
});

test('neither reading nor filming uses up the right to answer, or to ask', async () => {
  const limits = { userRequestsPerMinute: 3, enterpriseRequestsPerMinute: 3 };
  const { bank, ann } = await start(undefined, { selfie: selfieOptions, limits });
  const id = await bank.create();
  for (const call of [
    () => ann.call('GET', '/notifications'),
    () => ann.call('POST', '/face', {}),
    () => bank.status(id),
  ]) {
    await times(3, call);
    expect(await call()).toMatchObject({ http: 429 });
  }
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: true });
  expect(await bank.generate(requestWith())).toMatchObject({ http: 200 });
});

test('a broken escape in a path or a query is only text', async () => {
  const { bank, ann } = await start();
  await bank.create();
  expect(await bank.status('%E0%A4'.repeat(500))).toMatchObject({ error_code: 3558 });
  expect(await ann.call('GET', '/notifications?x=%&enterpriseId=b%61nk&enterpriseId=shop')).toMatchObject({
    total: 1,
  });
});

test('wrong credentials, a rate limit and a refusal are logged with their notification', async () => {
  const { url, bank, ann, logs } = await start(undefined, { limits: { userRequestsPerMinute: 1 } });
  const notificationId = await bank.create();
  await enterpriseAt(url, 'bank', 'hush').status(notificationId);
  await userAt(url, '').answer('hush', 'STOP');
  await ann.guess(notificationId, 'hush');
  await ann.guess(notificationId, 'hush');
  await enterpriseAt(url, 'shop').status(notificationId);
  expect(logs.slice(1)).toMatchObject([
    { level: 'warn', event: 'unauthenticated', hook: 'authenticateEnterprise', notificationId },
    { level: 'warn', event: 'unauthenticated', hook: 'authenticateUser' },
    { event: 'refused', reason: 'wrong-password', userId: 'ann', notificationId },
    { level: 'warn', event: 'rate-limited', userId: 'ann', notificationId },
    { event: 'refused', errorCode: 3558, enterpriseId: 'shop', notificationId },
  ]);
  expect(JSON.stringify(logs)).not.toContain('hush');
});

test('a flood is logged in part and counted, and hides no other caller', async () => {
  const { verifier, logs } = await start();
  const refuse = (user) =>
    verifier.fetch(
      new Request('http://localhost/device/keys', { method: 'POST', headers: { 'x-user': `"${user}"` } }),
    );
  await times(50, () => refuse('ann'));
  await refuse('bob');
  expect(logs.map(({ userId }) => userId)).toEqual([...Array(20).fill('ann'), 'bob']);
  await times(1100, refuse);
  expect(logs).toHaveLength(1000);
  advance(60_000);
  await refuse('ann');
  expect(logs.slice(1000)).toMatchObject([
    { event: 'left-out', of: 'refused', count: 151 },
    { userId: 'ann' },
  ]);
});
