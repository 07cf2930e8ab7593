import { validateActions } from 'stepup-engine';
import { allOf, anyOf, codeMethod, defineMethod } from 'stepup-engine/methods';
import { createRdnaClient } from 'stepup-engine/relid';
import { describe, expect, test, vi } from 'vitest';
import { createMachine, fromCallback, sendParent, spawnChild } from 'xstate';
import { everyLevel, settle, startEngine } from '../support/engine.js';
import { createPinAdapter, failed, startWithMethods } from './support.js';

describe('a listed button with the key `method`', () => {
  const list = (button, methods) => {
    const notification = everyLevel();
    notification.actions.push(button);
    return startEngine({ notifications: [notification] }, { custom: undefined, methods });
  };
  const button = { label: 'Pay', action: 'PAY', authlevel: 2 };

  test('asks for that method if the app has it, so that a server may list what it parsed', async () => {
    const [parsed] = validateActions([{ ...button, authenticator: 'pin' }], { methods: ['pin'] }).value;
    const engine = await list(parsed, { pin: codeMethod(createPinAdapter()) });
    engine.stepUp.updateNotification('n1', 'PAY');
    await settle();
    expect(engine.called()).not.toContain('submit');
    expect(engine.stepUp.getSnapshot().attempt.question.name).toBe('pin');
  });

  test("is the sender's own note otherwise, as in the released versions", async () => {
    const engine = await list({ ...button, method: 'transfer' }, { pin: codeMethod(createPinAdapter()) });
    expect(await engine.stepUp.updateNotification('n1', 'PAY')).toMatchObject({ status: 'submitted' });
  });
});

describe("an app's chart", () => {
  const events = [
    { type: 'cancel' },
    { type: 'skipStep' },
    { type: 'expire', refusal: { ok: false, reason: 'made-up' } },
    { type: 'xstate.error.actor.authorize' },
    { type: 'xstate.error.actor.card' },
    { type: 'xstate.done.actor.authorize', output: { ok: true } },
    { type: 'xstate.done.actor.card', output: { ok: true } },
  ];

  test.each(events.flatMap((event) => ['card', 'either'].map((button) => [event, button])))(
    'cannot move its parent by sending it %j (%s)',
    async (event, button) => {
      const card = defineMethod(createMachine({ entry: sendParent(event) }));
      const engine = await startWithMethods({ card, either: anyOf('card', 'password') });
      engine.tap(button);
      await settle();
      expect(engine.attempt()).toMatchObject({ state: 'customCheck', step: 'card' });
    },
  );

  test('cannot replace its own refusal with a pass as it ends', async () => {
    const chart = createMachine({
      initial: 'done',
      states: { done: { type: 'final', entry: sendParent(events.at(-2)) } },
      output: { ok: false, reason: 'not-verified' },
    });
    const engine = await startWithMethods({ card: defineMethod(chart) });
    expect(await engine.tap('card')).toMatchObject(failed('not-verified'));
  });

  test.each(['cancel', 'end'])(
    'leaves no actor running that it spawned twice under one id (%s)',
    async (how) => {
      let running = 0;
      const reader = fromCallback(() => {
        running++;
        return () => running--;
      });
      const chart = createMachine({
        entry: [spawnChild(reader, { id: 'reader' }), spawnChild(reader, { id: 'reader' })],
        initial: 'asking',
        states: { asking: { meta: { question: 'card' }, on: { answer: 'done' } }, done: { type: 'final' } },
        output: { ok: true },
      });
      const engine = await startWithMethods({ card: defineMethod(chart) });
      engine.tap('card');
      expect(running).toBe(2);
      if (how === 'cancel') engine.stepUp.cancel();
      else await engine.answer('1');
      expect(running).toBe(0);
    },
  );
});

test.each([
  ['pin', false],
  ['strong', true],
])(
  "REL-ID's client logs off for a locked password, and not for a locked code (%s)",
  async (button, logsOff) => {
    const lock = async () => ({ ok: false, reason: 'attempts-exhausted' });
    const engine = await startWithMethods(
      { pin: codeMethod({ verify: lock, send: lock }), strong: allOf('password') },
      {},
      { password: { verify: lock } },
    );
    engine.answerAll();
    const onLogOff = vi.fn();
    const rdna = createRdnaClient(engine.stepUp, { onLogOff });
    await new Promise((resolve) => {
      rdna.addListener('onUpdateNotification', resolve);
      rdna.updateNotification('n1', button, () => {});
    });
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(onLogOff).toHaveBeenCalledTimes(Number(logsOff));
  },
);
