import { createStepUp } from 'stepup-engine';
import { allOf, anyOf, codeMethod, defineMethod, reveal } from 'stepup-engine/methods';
import { checkMethod, generateMethodScenarios } from 'stepup-engine/testing';
import { describe, expect, test } from 'vitest';
import { assign, createActor, createMachine, fromCallback, fromPromise, sendTo, spawnChild } from 'xstate';
import { createCardChart } from '../methods/support.js';

const pass = { ok: true, proof: 'signed' };
const refusal = { ok: false, reason: 'not-verified' };
const neverRun = () => expect.unreachable('The kit must not run an actor or an adapter.');
const check = (config, examples) =>
  checkMethod('own', {
    methods: { own: defineMethod(createMachine({ id: 'own', ...config })) },
    ...examples,
  });
const card = {
  methods: { card: defineMethod(createCardChart(neverRun)) },
  answers: { response: ['12345678', 'short'] },
  results: { check: [pass, refusal] },
};
const done = { type: 'final' };
const asking = (answer) => ({ meta: { question: 'code' }, on: { answer } });
const answers = { code: ['a', 'b'] };
const listMissing = ({ coverage }) =>
  Object.values(coverage).flatMap(({ states, transitions }) => [...states.missing, ...transitions.missing]);

describe('scenarios', () => {
  test('are plain data, and try each example, a throw, and every interruption in every state', () => {
    const scenarios = generateMethodScenarios('card', card);
    expect(JSON.parse(JSON.stringify(scenarios))).toEqual(scenarios);
    const endings = scenarios.map(
      ({ name, expected: { ending } }) => `${name} => ${ending.reason ?? ending.status}`,
    );
    const answered = 'card: tap, answer "12345678"';
    const passes = 'card/check gives {"ok":true,"proof":"signed"} => submitted';
    expect(endings.sort()).toEqual(
      [
        `${answered}, ${passes}`,
        `card: tap, answer "short", answer "12345678", ${passes}`,
        `${answered}, card/check gives {"ok":false,"reason":"not-verified"} => not-verified`,
        `${answered}, card/check throws => adapter-error`,
        ...['card: tap', answered].flatMap((start) => [
          `${start}, cancel => user-cancelled`,
          `${start}, dispose => disposed`,
          `${start}, the request expires => expired`,
          `${start}, the prompt times out => timeout`,
        ]),
      ].sort(),
    );
  });

  test('can be run in part, and coverage then names what is missing', async () => {
    const scenarios = generateMethodScenarios('card', card).filter(
      ({ name }) => name === 'card: tap, cancel',
    );
    const { passed, coverage } = await checkMethod('card', { ...card, scenarios });
    expect(passed).toBe(1);
    expect(coverage.card).toEqual({
      states: { covered: 1, total: 3, missing: ['card.checking', 'card.done'] },
      transitions: {
        covered: 0,
        total: 2,
        missing: [
          'card.asking: answer [hasEightDigits] -> checking',
          'card.checking: xstate.done.actor.0.card.checking -> done',
        ],
      },
    });
  });
});

describe('it covers', () => {
  test('parallel and nested states, inline actors, events, delays and a child chart', async () => {
    const keypad = createMachine({
      id: 'keypad',
      initial: 'asking',
      states: {
        asking: asking({ guard: ({ event }) => reveal(event.answer) === 'b', target: 'done' }),
        done,
      },
    });
    const report = await check(
      {
        type: 'parallel',
        output: pass,
        states: {
          reader: {
            initial: 'waiting',
            states: {
              waiting: {
                invoke: { id: 'slot', src: fromCallback(neverRun) },
                on: { inserted: 'reading' },
                after: { 1000: 'dozing' },
              },
              dozing: { after: { 5000: 'waiting' } },
              reading: { invoke: { src: fromPromise(neverRun), onDone: 'done', onError: 'waiting' } },
              done,
            },
          },
          person: {
            initial: 'typing',
            states: { typing: { invoke: { id: 'pad', src: keypad, onDone: 'done' } }, done },
          },
        },
      },
      { answers, results: { slot: [], 'reader.reading': [pass] }, events: [{ type: 'inserted' }] },
    );
    expect(Object.keys(report.coverage)).toEqual(['own', 'own/pad']);
    expect([listMissing(report), report.truncated]).toEqual([[], []]);
  });

  test('a guard that reveals an answer which was kept in context', async () => {
    const keep = assign({ first: ({ event }) => event.answer });
    const report = await check(
      {
        output: pass,
        initial: 'first',
        states: {
          first: asking({ target: 'second', actions: keep }),
          second: asking([
            { guard: ({ context }) => reveal(context.first) === 'b', target: 'done' },
            'first',
          ]),
          done,
        },
      },
      { answers },
    );
    expect(listMissing(report)).toEqual([]);
  });

  test("a nesting of methods, without calling a code's adapter", async () => {
    const pin = codeMethod({ verify: neverRun }, { maxAttempts: 1 });
    const methods = { ...card.methods, pin, handy: anyOf('card', 'pin'), strong: allOf('device', 'handy') };
    const { coverage } = await checkMethod('strong', { ...card, methods });
    expect(Object.keys(coverage)).toEqual(['strong', 'device', 'handy', 'card', 'pin']);
    expect(Object.values(coverage).flatMap(({ states }) => states.missing)).toEqual(['sendingCode']);
  });

  test('a delay only if it ends before `timeouts.prompt`', async () => {
    const config = { output: refusal, initial: 'a', states: { a: { after: { 400000: 'done' } }, done } };
    expect(listMissing(await check(config))).toContain('own.done');
    expect(listMissing(await check(config, { timeouts: { prompt: 500_000 } }))).toEqual([]);
  });
});

describe('it never hangs', () => {
  test('on a counter without a bound, and says where it stopped', async () => {
    const count = assign({ count: ({ context }) => context.count + 1 });
    const config = { context: { count: 0 }, initial: 'a', states: { a: asking({ actions: count }) } };
    const { truncated } = await check(config, { answers, maxVisits: 3 });
    expect(truncated).toEqual(['own: "a"']);
  });

  const echo = sendTo(({ self }) => self, { type: 'echo' });
  test.each([
    [
      'a question without an example',
      asking({}),
      {},
      'own asks "code", which has no example. Add answers.code.',
    ],
    [
      'an actor without a result',
      { invoke: { id: 'read', src: fromPromise(neverRun) } },
      {},
      'Add results["read"]',
    ],
    [
      'a spawned inline actor',
      { entry: spawnChild(fromPromise(neverRun)) },
      {},
      'own spawns an inline actor',
    ],
    [
      'a circle of delays',
      { initial: 'a', states: { a: { after: { 0: 'b' } }, b: { after: { 0: 'a' } } } },
      {},
      'never comes to rest',
    ],
    ['a circle of events', { entry: echo, on: { echo: { actions: echo } } }, {}, 'never comes to rest'],
    [
      'a circle of `always`',
      { initial: 'a', states: { a: { always: 'b' }, b: { always: 'a' } } },
      {},
      'never comes to rest',
    ],
    ['an empty answer', {}, { answers: { code: [''] } }, /^answers\.code: /],
    ['a result that is no list', {}, { results: { check: pass } }, /^results\.check: /],
    ['an event without a type', {}, { events: ['inserted'] }, /^events: /],
    ['no visits', {}, { maxVisits: 0 }, /^maxVisits: /],
    ['an unknown method', {}, card, 'one of the methods (card)'],
    ['no scenario', {}, { scenarios: [] }, 'no scenario'],
  ])('on %s, and names the cause', async (_, config, examples, message) => {
    await expect(check(config, examples)).rejects.toThrow(message);
  });
});

describe('it fails a chart that', () => {
  const checking = (invoke, rest) => ({
    output: pass,
    initial: 'checking',
    states: { checking: { invoke: { id: 'check', src: fromPromise(neverRun), ...invoke }, ...rest }, done },
  });
  const onPass = { guard: ({ event }) => event.output.ok, target: 'done' };

  test.each([
    ['passes at once', { output: pass, initial: 'done', states: { done } }, 'own: tap\n'],
    ['passes after a refusal', checking({ onDone: 'done' }), '"not-verified"}\n'],
    ['passes after a throw', checking({ onDone: onPass, onError: 'done' }), '1. own/check throws\n'],
    ['passes after a timeout', checking({ onDone: onPass }, { after: { 50: 'done' } }), '1. wait 50 ms\n'],
  ])('%s', async (_, config, lastStep) => {
    await expect(check(config, { results: card.results })).rejects.toThrow(
      `${lastStep}The answer was sent without a pass`,
    );
  });

  test.each([
    [
      'gives no result',
      { initial: 'done', states: { done } },
      'The output of the chart of methods.own must be',
    ],
    ['throws in a guard', asking({ guard: ({ event }) => event.answer.trim() }), 'trim is not a function'],
    ['reveals what is not sealed', asking({ guard: ({ event }) => reveal(event) }), 'reveal: found'],
  ])('%s', async (_, config, message) => {
    await expect(check(config, { answers })).rejects.toThrow(message);
  });
});

describe('it fails an engine that', () => {
  const withListener = (wrap) => (options) => {
    const stepUp = createStepUp(options);
    return { ...stepUp, on: (name, listener) => stepUp.on(name, wrap(listener)) };
  };
  const withSubmit = (change) => (options) =>
    createStepUp({
      ...options,
      server: { ...options.server, submit: (call) => options.server.submit({ ...call, ...change }) },
    });
  const withEffect = (effect) => (options) => {
    effect(options);
    return createStepUp(options);
  };

  test.each([
    [
      'reports twice',
      withListener((listener) => (outcome) => [outcome, outcome].map(listener)),
      'Expected one outcome; found 2.',
    ],
    ['never reports', withListener(() => () => {}), 'Expected one outcome; found 0.'],
    [
      "reports another outcome than the chart's",
      withListener(
        (listener) => (outcome) => listener({ ...outcome, status: 'submitted', reason: undefined }),
      ),
      'Expected the outcome "failed: not-verified"; found "submitted".',
    ],
    [
      'gives up early',
      (options) => {
        const stepUp = createStepUp(options);
        stepUp.subscribe(({ attempt }) => attempt?.question && stepUp.cancel());
        return stepUp;
      },
      'An outcome came while the chart was still running.',
    ],
    [
      'sends when an adapter passes after the end',
      (options) => {
        const authenticate = async (call) => {
          const result = await options.device.authenticate(call);
          if (call.signal.aborted) await options.server.submit(call);
          return result;
        };
        return createStepUp({ ...options, device: { authenticate } });
      },
      'Expected 0 calls of server.submit; found 1.',
    ],
    ['sends at the tap', withEffect(({ server }) => server.submit({})), 'sent without a pass'],
    [
      'leaves out a step',
      (options) => createStepUp({ ...options, methods: { ...options.methods, strong: allOf('device') } }),
      'sent without a pass',
    ],
    ['sends another proof', withSubmit({ proof: 'forged' }), 'found "forged"'],
    ['keeps a signal open', withSubmit({ signal: new AbortController().signal }), 'signal was not aborted'],
    ['leaves a timer', withEffect(({ clock }) => clock.setTimeout(() => {}, 1e7)), 'A timer is still set'],
    [
      'leaves an actor',
      withEffect(({ inspect }) => createActor(createMachine({}), { id: 'stray', inspect }).start()),
      'Still running after the end: stray.',
    ],
  ])('%s', async (_, createEngine, message) => {
    const methods = { ...card.methods, strong: allOf('device', 'card') };
    await expect(checkMethod('strong', { ...card, methods, createEngine })).rejects.toThrow(message);
  });
});
