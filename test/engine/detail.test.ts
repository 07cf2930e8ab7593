import { StepUpError } from 'stepup-engine';
import { describe, expect, test } from 'vitest';
import { authenticatorCalls, startEngine } from '../support/engine.js';

describe.each([...authenticatorCalls, { level: 0, call: 'submit' }])('$call', ({ level, call }) => {
  const outcomeOf = async (reply) => {
    const engine = await startEngine({ [call]: reply });
    engine.answerAll();
    return { outcome: await engine.tap(level), errors: engine.errors };
  };

  test('gives its detail to the outcome', async () => {
    const { outcome, errors } = await outcomeOf({
      ok: false,
      reason: 'refused',
      detail: 'too-new_2',
      message: 'Why.',
    });
    expect(outcome).toMatchObject({ status: 'failed', reason: 'refused', detail: 'too-new_2' });
    expect(errors).toEqual([]);
  });

  test.each(['two words', '', 'x'.repeat(61), 'line\n', '<b>', 7, ['code']])(
    '%j is no detail',
    async (detail) => {
      const { outcome } = await outcomeOf({ ok: false, reason: 'refused', detail });
      expect(outcome).toMatchObject({ reason: 'refused' });
      expect(outcome).not.toHaveProperty('detail');
    },
  );

  test('tells onError what would make it supported', async () => {
    const { outcome, errors } = await outcomeOf({
      ok: false,
      reason: 'unsupported',
      message: 'Set the option.',
    });
    expect(errors).toMatchObject([{ code: 'invalid-options', message: 'Set the option.' }]);
    expect(JSON.stringify(outcome)).not.toContain('Set the option');
    expect((await outcomeOf({ ok: false, reason: 'unsupported' })).errors).toEqual([]);
  });
});

test('a cancel has its detail too', async () => {
  const { tap } = await startEngine({
    authenticate: { ok: false, reason: 'system-cancelled', detail: 'busy' },
  });
  expect(await tap(3)).toMatchObject({ status: 'cancelled', detail: 'busy' });
});

test("only a StepUpError's detail is taken from an exception, and none from a send's", async () => {
  const ours = new StepUpError('invalid-reply', 'HTTP 401', { detail: 'unauthenticated' });
  const foreign = Object.assign(new Error(), { detail: 'hunter2' });
  const { tap, errors, advance } = await startEngine({ authenticate: [ours, foreign], submit: ours });
  expect(await tap(3)).toMatchObject({ reason: 'adapter-error', detail: 'unauthenticated' });
  expect(await tap(3)).not.toHaveProperty('detail');
  expect(errors).toEqual([ours, foreign]);
  const outcome = tap(0);
  await advance(500);
  await advance(1500);
  expect(await outcome).toMatchObject({ status: 'unconfirmed' });
});
