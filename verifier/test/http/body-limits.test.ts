import { expect, onTestFinished, test, vi } from 'vitest';
import { BodyBudget } from '../../src/http/body-budget.js';
import { selfieOptions } from '../support/authenticators.js';
import { approval } from '../support/host.js';
import { eventually, start, times } from '../support/start.js';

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
