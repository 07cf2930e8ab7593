import { allOf, anyOf, codeMethod, defineMethod } from 'stepup-engine/methods';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { settle } from '../support/engine.js';
import { createCardChart, createPinAdapter, startWithMethods } from './support.js';

async function startInspected(methods) {
  const events = [];
  const engine = await startWithMethods(methods, {}, { inspect: (event) => events.push(event) });
  const of = (type, chartId) =>
    events.filter((event) => event.type === type && event.actorRef.logic?.id === chartId);
  return { ...engine, of };
}

test.each([
  [{ ok: true, proof: 'SECRET' }, { ok: true }],
  [
    { ok: false, reason: 'not-verified', note: 'SECRET' },
    { ok: false, reason: 'not-verified' },
  ],
])(
  "an inspector learns a chart's states and whether its call passed, and no more (%j)",
  async (result, shown) => {
    const engine = await startInspected({ card: defineMethod(createCardChart(async () => result)) });
    engine.tap('card');
    await engine.answer('12345678');
    const steps = engine.of('@xstate.snapshot', 'card');
    expect(steps.map(({ snapshot }) => snapshot.value)).toEqual(['asking', 'checking', 'done']);
    expect(steps.map(({ snapshot }) => snapshot.context)).toEqual([{}, {}, {}]);
    expect(steps[1].event).toEqual({ type: 'answer' });
    expect(steps[2].event).toEqual({ type: expect.stringMatching(/^xstate\.done\.actor/), output: shown });
    expect(steps[2].snapshot.output).toEqual(shown);
  },
);

test("an inspector sees level 2's own context and events, as it does without a method", async () => {
  const engine = await startInspected({ pin: codeMethod(createPinAdapter()) });
  engine.tap('pin');
  const steps = engine.of('@xstate.snapshot', 'level2');
  expect(steps.at(-1).snapshot.context).toMatchObject({ notificationId: 'n1', action: 'pin' });
  expect(JSON.stringify(steps.at(-1).snapshot.context.method)).toBe('"[method]"');
  expect(steps[0].event).toMatchObject({ type: 'xstate.init', input: { notificationId: 'n1' } });
});

test("a step's persisted snapshot has its state, without its context or children", async () => {
  const engine = await startInspected({ card: defineMethod(createCardChart(() => new Promise(() => {}))) });
  engine.tap('card');
  await engine.answer('12345678');
  const [{ actorRef }] = engine.of('@xstate.snapshot', 'card');
  const { value, context, children } = actorRef.getPersistedSnapshot();
  expect({ value, context, children }).toEqual({ value: 'checking', context: {}, children: {} });
});

test('the chart of a combination says which steps it combines', async () => {
  const engine = await startInspected({
    both: allOf('either', 'selfie'),
    either: anyOf('password', 'device'),
  });
  engine.tap('both');
  await settle();
  const describe = (id) => engine.of('@xstate.snapshot', id)[0].actorRef.logic.root.description;
  expect(['both', 'either'].map(describe)).toEqual(['All of either, selfie', 'Any of password, device']);
});

test("an inspector that cancels during a step's last transition leaves the next step unasked", async () => {
  const inspect = ({ type, actorRef, snapshot }) => {
    if (type === '@xstate.microstep' && actorRef.logic.id === 'first' && snapshot.status === 'done')
      engine.stepUp.cancel();
  };
  const first = createMachine({
    id: 'first',
    initial: 'asking',
    states: { asking: { meta: { question: 'card' }, on: { answer: 'done' } }, done: { type: 'final' } },
    output: { ok: true },
  });
  const engine = await startWithMethods(
    { first: defineMethod(first), both: allOf('first', 'device') },
    {},
    { inspect },
  );
  const outcome = engine.tap('both');
  await engine.answer('1');
  expect(await outcome).toEqual({
    notificationId: 'n1',
    action: 'both',
    authlevel: 2,
    status: 'cancelled',
    reason: 'user-cancelled',
  });
  expect(engine.called()).toEqual([]);
});
