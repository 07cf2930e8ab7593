import { allOf, anyOf, codeMethod } from 'stepup-engine/methods';
import { describe, expect, test } from 'vitest';
import { settle, wrongPassword } from '../support/engine.js';
import { failed, startWithMethods } from './support.js';

/** Taps a method of one step, answers its questions, and makes one of its calls behave as `reply` does. */
async function tapWith(step, call, reply) {
  const adapter = { [call]: reply };
  const pass = async () => ({ ok: true, selfie: 'face' });
  const engine = await startWithMethods(
    { method: allOf(step), sms: codeMethod({ send: pass, verify: pass, ...adapter }) },
    {},
    step === 'sms' ? {} : { [step]: { capture: pass, validate: pass, ...adapter } },
  );
  engine.answerAll();
  const outcome = engine.tap('method');
  await settle();
  await engine.answer('1234');
  return { ...engine, outcome };
}

const serverCalls = [
  ['password', 'verify'],
  ['selfie', 'validate'],
  ['sms', 'send'],
  ['sms', 'verify'],
];

describe.each([...serverCalls, ['device', 'authenticate'], ['selfie', 'capture']])('%s.%s', (step, call) => {
  test('ends the attempt with its refusal', async () => {
    const { outcome, sentProofs } = await tapWith(step, call, () => ({ ok: false, reason: 'locked-out' }));
    expect(await outcome).toMatchObject(failed('locked-out'));
    expect(sentProofs()).toEqual([]);
  });

  test('is an adapter error if it throws, which onError hears once', async () => {
    const error = new Error('offline');
    const { outcome, errors, sentProofs } = await tapWith(step, call, () => Promise.reject(error));
    expect(await outcome).toMatchObject(failed('adapter-error'));
    expect([errors, sentProofs()]).toEqual([[error], []]);
  });

  test('is named in the error about a reply that cannot be read', async () => {
    const { errors } = await tapWith(step, call, () => 'nonsense');
    const name = `${step === 'sms' ? 'code' : step}.${call}`;
    expect(errors).toMatchObject([{ code: 'invalid-reply', message: expect.stringContaining(name) }]);
  });
});

test.each(serverCalls)('%s.%s is given up after the network timeout', async (step, call) => {
  const { advance, outcomes } = await tapWith(step, call, () => new Promise(() => {}));
  await advance(29_999);
  expect(outcomes).toEqual([]);
  await advance(1);
  expect(outcomes).toMatchObject([failed('timeout')]);
});

test('a password step is asked again while attempts remain, and its last guess counts too', async () => {
  const engine = await startWithMethods({ method: anyOf('password') }, { verify: wrongPassword });
  engine.answerAll();
  expect(await engine.tap('method')).toMatchObject(failed('attempts-exhausted'));
  expect(await engine.tap('L1')).toMatchObject(failed('attempts-exhausted'));
  expect(engine.questions).toMatchObject([{ retry: false }, { retry: true }, { retry: true }]);
});
