import { once } from 'node:events';
import { createInspector } from 'stepup-engine/inspect';
import { createChartInput, machines } from 'stepup-engine/machines';
import { describe, expect, test } from 'vitest';
import { createActor, createMachine } from 'xstate';
import { everyLevel, settle, startEngine } from '../support/engine.js';
import {
  attach,
  eventually,
  freePort,
  holdPort,
  runNode,
  secretive,
  startInspector,
  tapWire,
  watch,
} from './support.js';

describe('what crosses the wire', () => {
  test('an attempt is one session, with each state and the transition that led to it', async () => {
    const wire = await tapWire();
    const { tap } = await startEngine(
      { authenticate: { ok: false, reason: 'locked-out', retryAfterMs: 30_000 } },
      { inspect: attach(wire.url) },
    );
    await tap(3);
    await eventually(() => expect(wire.ofType('service.stop')).toHaveLength(1));

    const messages = wire.texts.map((text) => JSON.parse(text));
    expect(messages.map(({ type }) => type.replace('service.', '')).join(' ')).toBe(
      'register event state event state stop',
    );
    expect(new Set(messages.map(({ sessionId }) => sessionId)).size).toBe(1);
    const type = 'done.invoke.authenticate';
    const data = { ok: false, reason: 'locked-out', retryAfterMs: 30_000 };
    expect(JSON.parse(messages.at(-2).state)).toEqual({
      value: 'blocked',
      done: true,
      _event: { name: type, data: { type, data }, $$type: 'scxml', type: 'external' },
      transitions: [{ source: 'level3.deviceAuthentication', eventType: type, index: 3 }],
      context: {
        notificationId: 'n1',
        action: 'L3',
        label: 'L3',
        authlevel: 3,
        attemptsLeft: 3,
        sends: 0,
        outcome: { status: 'failed', reason: 'locked-out', retryAfterMs: 30_000 },
      },
    });
    const { on } = JSON.parse(messages[0].machine).states.deviceAuthentication;
    expect(on[type][3]).toEqual({ target: '#level3.blocked', cond: 'noFallback', actions: ['endAsRefused'] });
  });

  test("no password, selfie, proof, exception or notification's text", async () => {
    const wire = await tapWire();
    const inspect = attach(wire.url);
    const notifications = [everyLevel({ subject: 'SECRET subject', message: 'SECRET amount' })];
    const runs = [0, 1, 2, 3, 4].map((level) => [level, secretive]);
    for (const [level, script] of [...runs, [1, { verify: new Error('SECRET password was wrong') }]]) {
      const { tap, answerAll } = await startEngine({ ...script, notifications }, { inspect });
      answerAll('SECRET password');
      await tap(level);
    }
    await eventually(() => expect(wire.ofType('service.stop')).toHaveLength(6));
    expect(wire.texts.join()).toContain('error.platform.verify');
    expect(wire.texts.join()).not.toContain('SECRET');
  });

  test("of a level that a host's chart invokes, only the listed fields", async () => {
    const wire = await tapWire();
    const inspect = attach(wire.url);
    const { adapters, stepUp } = await startEngine();
    const [notification] = stepUp.getSnapshot().notifications;
    const input = { ...createChartInput({ notification, action: 'L4', adapters }), token: 'SECRET token' };
    const host = createMachine({
      context: { pin: 'SECRET pin' },
      invoke: { id: 'chart', src: machines[4], input },
    });
    const actor = createActor(host, { inspect }).start();
    actor
      .getSnapshot()
      .children.chart.send({ type: 'note', text: 'SECRET note', camera: { name: 'SECRET' } });
    actor.stop();

    await eventually(() => expect(wire.ofType('service.stop')).toHaveLength(2));
    const [level, parent] = wire.ofType('service.register');
    expect([level.id, parent.id]).toEqual(['level4', '(machine)']);
    expect(level).toMatchObject({ parent: parent.sessionId, invokedBy: { state: '(machine)', id: 'chart' } });
    expect(wire.texts.join()).toContain('note');
    expect(wire.texts.join()).not.toContain('SECRET');
  });

  test('nothing that an inspector sends reaches the engine', async () => {
    const wire = await tapWire();
    const { tap, stepUp, called } = await startEngine({}, { inspect: attach(wire.url) });
    void tap(4);
    await eventually(() => expect(wire.ofType('service.state')).toHaveLength(1));
    const [socket] = wire.server.clients;
    const [{ sessionId }] = wire.ofType('service.register');
    for (const event of [
      { type: 'setIDVSelfieProcessStartConfirmation', confirm: true },
      { type: 'cancel' },
    ]) {
      socket.send(JSON.stringify({ type: 'xstate.event', service: sessionId, event: JSON.stringify(event) }));
    }
    // The answer to a ping comes after all that was sent before it has been read.
    socket.ping();
    await once(socket, 'pong');
    await settle();
    expect(stepUp.getSnapshot().attempt.state).toBe('selfieConfirmation');
    expect(called()).toEqual([]);
  });
});

describe('an inspector that comes and goes', () => {
  test('one that starts late, or starts again, sees the attempt in progress', async () => {
    const port = await freePort();
    const { tap, stepUp, errors } = await startEngine(
      { capture: 'wait' },
      { inspect: attach(`http://127.0.0.1:${port}`) },
    );
    void tap(4);

    const first = await startInspector(['--port', port]);
    const early = await watch(first.url);
    await eventually(() => expect(early.values()).toEqual(['updateNotification', 'selfieConfirmation']));
    await first.stop('SIGKILL');
    stepUp.setIDVSelfieProcessStartConfirmation(true);

    const late = await watch((await startInspector(['--port', port])).url);
    await eventually(() =>
      expect(late.values()).toEqual(['updateNotification', 'selfieConfirmation', 'selfieCapture']),
    );
    expect(errors).toEqual([]);
  });

  test('a missing or closed one changes no outcome', async () => {
    const inspect = attach(`http://127.0.0.1:${await freePort()}`);
    for (const close of [() => {}, inspect.close, inspect.close]) {
      close();
      const { tap, errors } = await startEngine({}, { inspect });
      expect(await tap(3)).toMatchObject({ status: 'submitted' });
      expect(errors).toEqual([]);
    }
  });

  test('the backlog keeps 50 attempts, and one that still waits outlives those that ended', async () => {
    const wire = await tapWire();
    const inspect = attach(wire.url);
    // Only promises are awaited here, so the socket cannot open before the last attempt has ended.
    void (await startEngine({}, { inspect })).tap(1);
    const { tap } = await startEngine({ authenticate: { ok: false, reason: 'not-verified' } }, { inspect });
    for (let count = 0; count < 300; count++) await tap(3);

    await eventually(() => expect(wire.ofType('service.stop').at(-1)?.sessionId).toMatch(/:301$/));
    expect(wire.ofType('service.register').map(({ id }) => id)).toEqual([
      'level1',
      ...Array(49).fill('level3'),
    ]);
  });

  test('the backlog of one endless attempt keeps its chart and its latest steps', async () => {
    const wire = await tapWire();
    const { tap, stepUp } = await startEngine({ submit: 'wait' }, { inspect: attach(wire.url) });
    void tap(0);
    for (let count = 0; count < 5000; count++) stepUp.cancel();

    await eventually(() => expect(wire.ofType('service.state').at(-1)?.step).toBe(5001));
    expect(wire.ofType('service.register')).toHaveLength(1);
    expect(wire.texts.join('').length).toBeLessThanOrEqual(160_000);
  });
});

describe('a Node script exits by itself', () => {
  const script = (url, last = '') => `
    const { createStepUp } = require('stepup-engine');
    const { createInspector } = require('stepup-engine/inspect');
    const { buildNotification, createScriptedAdapters } = require('stepup-engine/testing');
    const notifications = [buildNotification({ id: 'n1', authlevel: 3 })];
    const inspect = createInspector({ url: '${url}' });
    const stepUp = createStepUp({ ...createScriptedAdapters({ notifications }).adapters, inspect });
    stepUp.getNotifications().then(async () => {
      console.log((await stepUp.updateNotification('n1', 'YES')).status);
      ${last}
    });`;
  const run = (url, last) => runNode(['--input-type=commonjs', '-e', script(url, last)]).exited;
  const cleanExit = { status: 0, stdout: 'submitted\n', stderr: '' };

  test('with no inspector', async () => {
    expect(await run(`http://127.0.0.1:${await freePort()}`)).toEqual(cleanExit);
  });

  test('when the port accepts and never answers', async () => {
    expect(await run(`http://127.0.0.1:${(await holdPort()).port}`)).toEqual(cleanExit);
  });

  test('when the inspector has stopped reading', async () => {
    const wire = await tapWire();
    wire.server.on('connection', (socket) => socket.pause());
    const flood = `
      await new Promise((resolve) => setTimeout(resolve, 300));
      const { adapters } = createScriptedAdapters({ notifications, authenticate: { ok: false, reason: 'refused' } });
      const busy = createStepUp({ ...adapters, inspect });
      await busy.getNotifications();
      for (let count = 0; count < 2500; count++) await busy.updateNotification('n1', 'YES');`;
    expect(await run(wire.url, flood)).toEqual(cleanExit);
  });

  test('with an inspector, which still has its attempt afterwards', async () => {
    const { url } = await startInspector();
    expect(await run(url)).toEqual(cleanExit);
    const page = await watch(url);
    await eventually(() => expect(page.states().at(-1)?.context.outcome).toEqual({ status: 'submitted' }));
  });
});

test.each([
  [{ url: 'localhost:7837' }, 'url: found "localhost:7837"; expected an address like http://127.0.0.1:7837.'],
  [{ url: 7837 }, 'url: found 7837; expected an address like'],
  [{ url: 'http://127.0.0.1:78370' }, 'url: found "http://127.0.0.1:78370"; expected an address like'],
  [{ url: 'http://127.0.0.1:port' }, 'url: found "http://127.0.0.1:port"; expected an address like'],
  [{ target: '#frame' }, 'target: found "#frame"; expected an iframe or a window.'],
  ['http://127.0.0.1:7837', 'options: found "http://127.0.0.1:7837"; expected { url } or { target }.'],
])('a wiring mistake is named at once: %j', (options, message) => {
  expect(() => createInspector(options)).toThrow(
    expect.objectContaining({ code: 'invalid-options', message: expect.stringContaining(message) }),
  );
});
