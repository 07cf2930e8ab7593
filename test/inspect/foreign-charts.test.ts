import { describe, expect, test } from 'vitest';
import { assign, createActor, createMachine, fromPromise, raise, sendParent, spawnChild } from 'xstate';
import { startEngine } from '../support/engine.js';
import { attach, eventually, freePort, startInspector, tapWire, watch } from './support.js';

const listStates = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`s${index}`, {}]));
const nest = (depth) => (depth ? { initial: 'a', states: { a: nest(depth - 1) } } : {});

describe('of a foreign chart, only the structure, the states and the types of events cross the wire', () => {
  // These are the very fields that are sent for the five levels.
  const secrets = Object.fromEntries(
    ['notificationId', 'action', 'label', 'camera', 'status', 'reason', 'detail'].map((name) => [
      name,
      `SECRET ${name}`,
    ]),
  );

  test.each(['card', 'level2'])('with the id %s', async (id) => {
    const wire = await tapWire();
    const child = createMachine({
      context: ({ input }) => input,
      entry: sendParent({ type: 'hello', ...secrets }),
    });
    const chart = createMachine({
      id,
      context: ({ input }) => ({ ...input, authlevel: 2 }),
      output: secrets,
      initial: 'asking',
      states: {
        asking: {
          meta: { question: 'code', hint: 'SECRET meta' },
          entry: [{ type: 'show', params: secrets }, spawnChild(child, { id: 'SECRET id', input: secrets })],
          on: { answer: { guard: { type: 'isValid', params: secrets }, target: 'checking' } },
        },
        checking: {
          entry: [assign(secrets), raise({ type: 'noted', ...secrets })],
          invoke: { src: fromPromise(async ({ input }) => input), input: secrets, onDone: 'failing' },
        },
        failing: {
          invoke: { src: fromPromise(() => Promise.reject(new Error('SECRET error'))), onError: 'ended' },
        },
        ended: { type: 'final', output: secrets },
      },
    }).provide({ guards: { isValid: () => true } });
    createActor(chart, { input: secrets, inspect: attach(wire.url) })
      .start()
      .send({ type: 'answer', ...secrets });

    await eventually(() => expect(wire.ofType('service.stop').at(-1)?.status).toBe('done'));
    for (const name of ['isValid', 'show', 'hello', 'answer', 'done.invoke', 'error.platform'])
      expect(wire.texts.join()).toContain(name);
    expect(wire.texts.join()).not.toContain('SECRET');
  });
});

test('a chart that throws is reported as ended, without its error', async () => {
  const wire = await tapWire();
  const fail = () => {
    throw new Error('SECRET');
  };
  const actor = createActor(createMachine({ on: { go: { guard: fail } } }), { inspect: attach(wire.url) });
  actor.subscribe({ error() {} });
  actor.start().send({ type: 'go' });
  await eventually(() => expect(wire.ofType('service.stop')).toMatchObject([{ status: 'error' }]));
  expect(wire.texts.join()).not.toContain('SECRET');
});

test.each([
  ['too many states', { initial: 's0', states: listStates(3000) }],
  ['states nested too deeply', nest(40)],
  ['names that are too long', { initial: 's0', states: { s0: {}, ['ü'.repeat(20_000)]: {} } }],
])('a chart with %s is sent without its states, and the relay keeps the connection', async (_, config) => {
  const { url } = await startInspector();
  const [page, inspect] = [await watch(url), attach(url)];
  createActor(createMachine({ id: 'huge', ...config }), { inspect })
    .start()
    .send({ type: 'x'.repeat(100_000) });
  await (await startEngine({}, { inspect })).tap(0);

  await eventually(() => expect(page.states().at(-1)?.context.outcome).toEqual({ status: 'submitted' }));
  expect(JSON.parse(page.ofType('service.register')[0].machine)).toMatchObject({
    id: 'huge',
    isTooLarge: true,
  });
  expect(page.ofType('service.register')).toHaveLength(2);
});

test('endless and countless foreign charts keep the backlog bounded, and push no attempt out', async () => {
  const port = await freePort();
  const inspect = attach(`http://127.0.0.1:${port}`);
  await (await startEngine({}, { inspect })).tap(0);
  const chart = createMachine({ id: 'watch', on: { poll: {} } });
  const endless = createActor(chart, { inspect }).start();
  for (let count = 0; count < 200; count++) createActor(chart, { inspect }).start().stop();
  for (let count = 0; count < 3000; count++) endless.send({ type: 'poll' });

  const page = await watch((await startInspector(['--port', port])).url);
  await eventually(() => expect(page.ofType('service.state').some(({ step }) => step === 3000)).toBe(true));
  await eventually(() =>
    expect(page.ofType('service.register').map(({ id }) => id)).toEqual([
      'level0',
      ...Array(50).fill('watch'),
    ]),
  );
  expect(JSON.stringify(page.messages).length).toBeLessThan(250_000);
});
