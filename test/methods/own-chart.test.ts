import { anyOf, defineMethod, reveal } from 'stepup-engine/methods';
import { describe, expect, test } from 'vitest';
import { assign, createMachine, fromCallback, sendParent } from 'xstate';
import { settle } from '../support/engine.js';
import { createSpy } from '../support/leaks.js';
import { createCardChart, failed, startWithMethods } from './support.js';

const start = (chart, options) => startWithMethods({ card: defineMethod(chart) }, {}, options);
const endingWith = (output) =>
  createMachine({ initial: 'done', states: { done: { type: 'final' } }, output });
const fail = () => {
  throw new Error('SECRET fault');
};

test("an app's chart asks its question, reads the answer and the call, and its proof is sent", async () => {
  const checks = [];
  const engine = await start(
    createCardChart(async (code, call) => {
      checks.push({ code, id: call.notification.id, signal: call.signal, wasAborted: call.signal.aborted });
      return { ok: true, proof: 'card-proof' };
    }),
  );
  const outcome = engine.tap('card');
  const asked = engine.attempt();
  expect(asked).toMatchObject({ state: 'customCheck', step: 'card', question: { name: 'response' } });
  expect(engine.stepUp.setPassword('12345678')).toBe(false);
  expect(await engine.answer('too short')).toBe(true);
  expect(engine.attempt()).toBe(asked);
  expect(engine.stepUp.answer('12345678')).toBe(true);
  expect(engine.stepUp.answer('87654321')).toBe(false);
  expect(await outcome).toMatchObject({ status: 'submitted' });
  expect(checks).toMatchObject([
    { code: '12345678', id: 'n1', wasAborted: false, signal: { aborted: true } },
  ]);
  expect(engine.sentProofs()).toEqual(['card-proof']);
});

test('it runs as the child of level 2', async () => {
  const parents = new Map();
  const inspect = ({ actorRef }) => parents.set(actorRef.logic.id, actorRef._parent?.logic.id);
  (await start(createCardChart(), { inspect })).tap('card');
  expect(Object.fromEntries(parents)).toEqual({ level2: undefined, card: 'level2' });
});

test('a nested state or a child chart may ask, and asking again is a change', async () => {
  const child = createMachine({
    context: { count: 0 },
    meta: { question: 'outer' },
    initial: 'asking',
    states: {
      asking: { meta: { question: 'inner' }, on: { answer: { actions: assign({ count: 1 }) } } },
    },
  });
  const engine = await start(createMachine({ meta: { question: 7 }, invoke: { src: child } }));
  engine.tap('card');
  const asked = engine.attempt();
  expect(asked.question).toEqual({ name: 'inner' });
  await engine.answer('again');
  expect(engine.attempt()).toEqual(asked);
  expect(engine.attempt()).not.toBe(asked);
});

test.each([
  [
    { ok: false, reason: 'locked-out', detail: 'card-blocked' },
    failed('locked-out', { detail: 'card-blocked' }),
  ],
  [
    { ok: false, reason: 'user-cancelled' },
    { status: 'cancelled', reason: 'user-cancelled' },
  ],
  [{ ok: false, reason: 'wrong-password', attemptsLeft: 2 }, failed('not-verified')],
  [{ ok: false, reason: 'wrong-password', attemptsLeft: 0 }, failed('attempts-exhausted')],
  [{ ok: false, reason: 'refused', message: 'Only for a log.' }, failed('refused')],
  [{ ok: false, reason: 'unsupported' }, failed('unsupported')],
])('its refusal %j is the outcome', async (output, expected) => {
  const engine = await start(endingWith(output));
  expect(await engine.tap('card')).toMatchObject(expected);
  expect(engine.errors).toEqual([]);
});

test('its reason for `unsupported` goes to the developer', async () => {
  const engine = await start(endingWith({ ok: false, reason: 'unsupported', message: 'No reader.' }));
  expect(await engine.tap('card')).toMatchObject(failed('unsupported'));
  expect(engine.errors).toMatchObject([{ code: 'invalid-options', message: 'No reader.' }]);
});

describe('it fails closed', () => {
  test.each([
    undefined,
    null,
    true,
    'ok',
    { ok: 'true' },
    { ok: 1 },
    { ok: false },
    { ok: false, reason: 'nope' },
  ])('with the output %j', async (output) => {
    const engine = await start(endingWith(() => output));
    expect(await engine.tap('card')).toMatchObject(failed('adapter-error'));
    expect(engine.errors).toMatchObject([
      { code: 'invalid-reply', message: expect.stringContaining('methods.card') },
    ]);
    expect(engine.sentProofs()).toEqual([]);
  });

  test.each([
    ['its context', { context: fail }],
    ['an entry action', { entry: fail }],
    ['its output', { initial: 'done', states: { done: { type: 'final' } }, output: fail }],
    ['a circle of `always`', { initial: 'a', states: { a: { always: 'b' }, b: { always: 'a' } } }],
  ])('if %s throws', async (_, config) => {
    const engine = await start(createMachine(config));
    expect(await engine.tap('card')).toMatchObject(failed('adapter-error'));
    expect(engine.errors).toHaveLength(1);
    expect(engine.sentProofs()).toEqual([]);
  });

  test('if it only tells its parent that it passed', async () => {
    const claim = sendParent({ type: 'xstate.done.actor.authorize', output: { ok: true } });
    const engine = await start(createMachine({ entry: claim }));
    const outcome = engine.tap('card');
    await engine.advance(300_000);
    expect(await outcome).toMatchObject(failed('timeout'));
    expect(engine.sentProofs()).toEqual([]);
  });

  test('and an anyOf then moves on', async () => {
    const card = defineMethod(createMachine({ entry: fail }));
    const engine = await startWithMethods({ card, handy: anyOf('card', 'device') });
    expect(await engine.tap('handy')).toMatchObject({ status: 'submitted' });
    expect(Object.keys(engine.sentProofs()[0])).toEqual(['device']);
  });
});

test.each([
  ['throws', (engine) => engine.answer('boom'), failed('adapter-error')],
  ['never ends', (engine) => engine.advance(300_000), failed('timeout')],
  ['is cancelled', (engine) => engine.stepUp.cancel(), { status: 'cancelled' }],
  ['is disposed of', (engine) => engine.stepUp.dispose(), { status: 'cancelled' }],
])('a chart that %s is stopped, with its children and timers', async (_, end, expected) => {
  let running = 0;
  let signal;
  const reader = fromCallback(() => {
    running++;
    return () => running--;
  });
  const engine = await start(
    createMachine({
      context: ({ input }) => {
        signal = reveal(input.call).signal;
        return {};
      },
      meta: { question: 'response' },
      invoke: [{ src: reader }, { src: createMachine({ invoke: { src: reader }, after: { 1e8: {} } }) }],
      after: { 1e8: {} },
      on: { answer: { actions: fail } },
    }),
  );
  const outcome = engine.tap('card');
  expect(running).toBe(2);
  await end(engine);
  expect(await outcome).toMatchObject(expected);
  expect([running, signal.aborted, engine.clock.timers()]).toEqual([0, true, []]);
});

test('no inspector sees the answer, wherever a careless chart puts it', async () => {
  const spy = createSpy({ deep: false });
  const types = new Set();
  const text = ({ event }) => reveal(event.answer);
  const careless = createMachine({
    context: {},
    initial: 'asking',
    states: {
      asking: {
        meta: { question: 'response' },
        on: {
          answer: {
            target: 'checking',
            actions: [
              assign({ text }),
              { type: 'log', params: text },
              sendParent((args) => ({ type: 'told', text: text(args) })),
            ],
          },
        },
      },
      checking: { invoke: { src: endingWith(({ context }) => context), input: text, onDone: 'done' } },
      done: { type: 'final' },
    },
    output: ({ context }) => ({ ok: true, proof: context.text }),
  });
  const inspect = (event) => {
    types.add(event.event?.type ?? event.action?.type);
    spy.inspect(event);
  };
  const engine = await start(careless, { inspect });
  const outcome = engine.tap('card');
  await engine.answer('SECRET');
  expect(await outcome).toMatchObject({ status: 'submitted' });
  expect(engine.sentProofs()).toEqual(['SECRET']);
  expect(engine.errors).toEqual([]);
  expect([...types]).toEqual(expect.arrayContaining(['answer', 'told', 'log']));
  expect(spy.leaks()).toEqual([]);
});

test('a sealed answer cannot be reached through the actors, and is erased when the attempt ends', async () => {
  const spy = createSpy();
  let kept;
  const keep = ({ event }) => {
    kept = event.answer;
  };
  const chart = createMachine({
    meta: { question: 'response' },
    on: { answer: { actions: [assign({ answer: ({ event }) => event.answer }), keep] } },
  });
  const engine = await start(chart, { inspect: spy.inspect });
  engine.tap('card');
  await engine.answer('SECRET');
  expect([reveal(kept), reveal(kept), JSON.stringify(kept)]).toEqual(['SECRET', 'SECRET', '"[secret]"']);
  engine.stepUp.cancel();
  await settle();
  expect(spy.leaks()).toEqual([]);
  expect(() => reveal(kept)).toThrow(
    /^reveal: found "erased"; expected a value of an attempt that has not ended/,
  );
  expect(() => reveal('SECRET')).toThrow(/^reveal: found "string"; expected the `answer` of an event/);
});

test('a state whose `meta` names no question does not hide the one that is asked', async () => {
  const chart = createMachine({
    meta: { question: 'response' },
    initial: 'waiting',
    states: { waiting: { meta: { question: 5, hint: 'Insert the card' } } },
  });
  const engine = await start(chart);
  engine.tap('card');
  expect(engine.attempt().question).toEqual({ name: 'response' });
});

test.each([
  ['its own', { maxIterations: 5 }, 10],
  ['the default', undefined, 1010],
])('a circle of `always` transitions stops at %s limit', async (_, options, maxRounds) => {
  let rounds = 0;
  const guard = () => ++rounds > 0;
  const engine = await start(
    createMachine({
      options,
      initial: 'a',
      states: { a: { always: { guard, target: 'b' } }, b: { always: { guard, target: 'a' } } },
    }),
  );
  expect(await engine.tap('card')).toMatchObject(failed('adapter-error'));
  expect(rounds).toBeLessThan(maxRounds);
});

test('the developer is told what a malformed output should have been', async () => {
  const engine = await start(endingWith({ ok: 'yes' }));
  await engine.tap('card');
  expect(engine.errors.map(({ message }) => message)).toEqual([
    'The output of the chart of methods.card must be { ok: true }, or { ok: false, reason } with a known reason.',
  ]);
});

test('`reveal` names its mistake when it is given nothing', () => {
  expect(() => reveal(undefined)).toThrow(/^reveal: found "undefined"/);
});
