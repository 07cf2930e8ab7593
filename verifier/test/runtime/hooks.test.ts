import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { password, requestWith } from '../support/host.js';
import { eventually, start } from '../support/start.js';

test("a hook's exception is logged without the secret that it quotes", async () => {
  const throwing = (secret) => {
    throw Object.assign(new TypeError(`Bad value\n    at ${secret}`), { secret });
  };
  const { url, bank, ann, logs } = await start(undefined, {
    verifyPassword: (call) => throwing(call.password),
    verifyCustom: ({ proof }) => Promise.reject(proof),
  });
  const id = await bank.create();
  const replies = [
    await ann.guess(id, 'hush-password'),
    await ann.answer(id, 'ASK', 'hush-proof'),
    await (await fetch(`${url}/device/history`, { headers: { 'x-user': 'hush-token' } })).json(),
  ];
  expect(replies).toMatchObject(Array(3).fill({ error: 'unavailable' }));
  expect(logs.filter(({ event }) => event === 'hook-failed')).toMatchObject([
    { hook: 'verifyPassword', error: expect.stringMatching(/^TypeError.*hooks\.test\.ts/s) },
    { hook: 'verifyCustom' },
    { hook: 'authenticateUser' },
  ]);
  expect(inspect([logs, replies], { depth: 9 })).not.toContain('hush');
});

test('a hook that hangs is aborted, and its request ends as 2699', async () => {
  let signal: AbortSignal;
  const findUser = (call) => new Promise(() => ({ signal } = call));
  const { bank } = await start(undefined, { findUser, limits: { hookTimeoutMs: 20 } });
  expect(await bank.generate(requestWith())).toMatchObject({ http: 503, error_code: 2699 });
  expect(signal.aborted).toBe(true);
});

test('a logger that throws or rejects changes nothing', async () => {
  for (const log of [() => JSON.parse(''), () => Promise.reject(new Error('down'))]) {
    const { bank, ann } = await start(undefined, { log });
    expect(await ann.answer(await bank.create(), 'STOP')).toMatchObject({ ok: true });
  }
});

test('closing finishes the request in progress and takes no more', async () => {
  const waiting = [];
  const { verifier, bank, ann } = await start(undefined, {
    verifyPassword: () => new Promise((resolve) => waiting.push(resolve)),
  });
  const id = await bank.create();
  const guess = ann.guess(id, password);
  await eventually(() => expect(waiting).toHaveLength(1));
  const closed = verifier.close();
  expect(await bank.status(id)).toMatchObject({ http: 503 });
  waiting[0](true);
  expect(await guess).toMatchObject({ ok: true });
  await closed;
});
