import fc from 'fast-check';
import { allOf, anyOf, codeMethod, defineMethod } from 'stepup-engine/methods';
import { expect, test } from 'vitest';
import { createCardChart, startWithMethods } from '../methods/support.js';
import { settle } from '../support/engine.js';
import { runs } from '../support/property.js';

const buttons = ['L0', 'L1', 'L2', 'L3', 'L4', 'pin', 'card', 'strong', 'handy'];
const reasons = [
  'wrong-password',
  'not-verified',
  'user-cancelled',
  'refused',
  'already-answered',
  'expired',
];
const of = (type, weight, fields = {}) => ({
  weight,
  // A hasty move gives promises no time to run before the next.
  arbitrary: fc.record({ type: fc.constant(type), isHasty: fc.constantFrom(false, false, true), ...fields }),
});

const move = fc.oneof(
  of('tap', 10),
  of('tapAnother', 1),
  of('answer', 10, { confirm: fc.constantFrom(true, true, false) }),
  of('reply', 10, { result: fc.constant({ ok: true, selfie: 'selfie' }) }),
  of('reply', 8, { result: fc.constantFrom(null, ...reasons.map((reason) => ({ ok: false, reason }))) }),
  of('loseReplies', 6),
  of('skipStep', 1),
  of('cancel', 3),
  of('list', 2, { isListed: fc.boolean() }),
  of('advance', 3, { milliseconds: fc.constantFrom(500, 30_000, 300_000) }),
  of('dispose', 1),
);

/** Host code that calls the engine while a chart is busy: `count` says at which call from that source. */
const reflex = fc.record({
  source: fc.constantFrom('subscriber', 'adapter', 'abort', 'inspector'),
  count: fc.oneof(fc.nat(4), fc.nat(40)),
  moves: fc.array(fc.constantFrom('cancel', 'cancel', 'dispose', 'answer', 'tap', 'skipStep'), {
    maxLength: 2,
  }),
});

const story = fc.record({
  button: fc.constantFrom(...buttons),
  moves: fc.array(move, { maxLength: 30, size: 'max' }),
  reflexes: fc.array(reflex, { maxLength: 3 }),
});

/** The inspector cancels as it hears of the step that times the prompt out. */
const cancelInLastStep = {
  button: 'L1',
  moves: [{ type: 'tap' }],
  reflexes: [{ source: 'inspector', count: 11, moves: ['cancel'] }],
};

/** Returns the outcomes that the app was given, and the last snapshot of each attempt's chart. */
async function play({ button, moves, reflexes }) {
  const [waiting, charts, counts, states] = [[], [], {}, new Set()];
  let engine;
  function react(source) {
    counts[source] = (counts[source] ?? -1) + 1;
    const due = reflexes.filter((one) => one.source === source && one.count === counts[source]);
    for (const type of due.flatMap((one) => one.moves)) act[type]({});
  }
  const wait = (name) => (call) =>
    new Promise((resolve, reject) => {
      waiting.push({ name, resolve, reject });
      call.signal.addEventListener('abort', () => react('abort'));
      react('adapter');
    });
  function inspect({ type, actorRef, snapshot }) {
    if (type === '@xstate.actor' && /^level\d$/.test(actorRef.logic.id)) charts.push(actorRef);
    if (type === '@xstate.snapshot') states.add(snapshot.value?.submitting);
    if (engine) react('inspector');
  }
  let isListed = true;
  const tap = (action) => void engine.stepUp.updateNotification('n1', action).catch(() => {});
  const act = {
    tap: () => tap(button),
    tapAnother: () => tap('L0'),
    answer({ confirm }) {
      const { setPassword, setIDVSelfieProcessStartConfirmation, answer } = engine.stepUp;
      return setPassword('pass') || setIDVSelfieProcessStartConfirmation(confirm) || answer('12345678');
    },
    reply: ({ result }) => waiting.pop()?.resolve(result),
    async loseReplies() {
      do {
        waiting.pop()?.reject(new Error('No reply.'));
        await engine.advance(1500);
      } while (waiting.at(-1)?.name === 'submit');
    },
    skipStep: () => engine.stepUp.skipStep(),
    cancel: () => engine.stepUp.cancel(),
    list(change) {
      isListed = change.isListed;
      engine.stepUp.getNotifications().catch(() => {});
    },
    advance: ({ milliseconds }) => engine.clock.advance(milliseconds),
    dispose: () => engine.stepUp.dispose(),
  };

  const methods = {
    pin: codeMethod({ send: wait('send'), verify: wait('verify') }),
    card: defineMethod(createCardChart((_, call) => wait('card')(call))),
    strong: allOf('password', 'device'),
    handy: anyOf('device', 'pin', 'selfie'),
  };
  engine = await startWithMethods(methods, {}, { inspect });
  const { server, password, custom, device, selfie } = engine.adapters;
  for (const adapter of [password, custom, device, selfie])
    for (const name of Object.keys(adapter)) adapter[name] = wait(name);
  server.submit = wait('submit');
  server.checkAnswer = wait('checkAnswer');
  server.getNotifications = async () => ({ notifications: isListed ? engine.notifications : [] });
  engine.stepUp.subscribe(() => react('subscriber'));

  for (const { type, isHasty, ...details } of moves) {
    await act[type](details);
    if (!isHasty) await settle();
  }
  for (let round = 0; round < 12; round++) await engine.advance(300_000);
  return { engine, states, snapshots: charts.map((chart) => chart.getSnapshot()) };
}

test("for any taps, replies, losses and interruptions, the app's outcome is its chart's output", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(story, async (input) => {
      const { engine, states, snapshots } = await play(input);
      expect(snapshots.map(({ output }) => output)).toEqual(engine.outcomes);
      expect(engine.clock.timers()).toEqual([]);
      for (const name of [...states, ...engine.outcomes.map(({ status }) => status)]) seen.add(name);
    }),
    { ...runs(600), examples: [[cancelInLastStep]] },
  );
  // The stories must reach the states and the endings that the property speaks of.
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'checkingAnswer',
      'checkingRequest',
      'submitted',
      'unconfirmed',
      'failed',
      'cancelled',
    ]),
  );
});
