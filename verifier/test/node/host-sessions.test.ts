// The examples of mounting.md, behind a host's cookie sessions.
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import session from 'express-session';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createManualClock } from 'stepup-engine/testing';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { isWatchRequest } from 'stepup-verifier/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { password, requestWith, secrets } from '../support/host.js';
import { importExample, mountExample } from '../support/mounting-examples.js';
import { advance, eventually, listen } from '../support/start.js';

const minutes = 60_000;

/** A browser with one cookie, and the app in it. */
function openBrowser(url) {
  const jar = { cookie: '' };
  async function fetchWithCookie(to, init = {}) {
    const headers = { ...Object.fromEntries(new Headers(init.headers)), cookie: jar.cookie };
    const response = await fetch(to, { ...init, headers });
    for (const cookie of response.headers.getSetCookie()) [jar.cookie] = cookie.split(';');
    return response;
  }
  const client = createVerifierClient({ url: `${url}/stepup`, fetch: fetchWithCookie });
  const clock = createManualClock();
  const stepUp = createStepUp({ server: client.server, password: client.password, clock });
  onTestFinished(stepUp.dispose);
  return {
    jar,
    stepUp,
    clock,
    server: client.server,
    visit: async (path) => (await fetchWithCookie(url + path)).text(),
  };
}

/** How a host signs people in and out. The second keeps one session id for everybody who uses the browser. */
const habits = {
  'a new session for each sign-in': {
    signIn: (req, done) => req.session.regenerate(done),
    signOut: (req, done) => req.session.destroy(done),
  },
  'one session for each browser': {
    signIn: (_req, done) => done(),
    signOut(req, done) {
      delete req.session.userId;
      done();
    },
  },
};

async function startExpress(
  settings,
  { habit = Object.values(habits)[0], middleware = [], hooks = {} } = {},
) {
  const store = new session.MemoryStore();
  // express-session's own defaults, which it warns of when they are left out.
  const defaults = { resave: true, saveUninitialized: true };
  const app = express().use(session({ secret: 'test', store, ...defaults, ...settings }), ...middleware);
  app.use((req, _res, next) => {
    req.user = req.session.userId && { id: req.session.userId };
    next();
  });
  app.get('/sign-in/:userId', (req, res) =>
    habit.signIn(req, () => {
      Object.assign(req.session, { userId: req.params.userId, lastActiveAt: Date.now() });
      res.end();
    }),
  );
  app.get('/sign-out', (req, res) => habit.signOut(req, () => res.end()));
  app.get('/me', (req, res) => res.end(req.user?.id ?? 'nobody'));
  const verifier = await mountExample('Express 5', app, hooks);
  const url = await listen(app);
  const browser = openBrowser(url);
  await browser.visit('/sign-in/ann');
  const headers = { authorization: `Basic ${btoa(`bank:${secrets.bank}`)}` };
  const bank = createEnterpriseClient({ url: `${url}/stepup`, headers });
  return {
    ...browser,
    url,
    store,
    bank: { create: async () => (await bank.request(requestWith())).notification_uuid },
    untilWaiting: (count) =>
      eventually(async () => expect(await verifier.metrics()).toMatchObject({ waiting: count })),
  };
}

/** A step that the test holds up. */
function createGate() {
  const gate = {};
  gate.reached = new Promise((arrive) => {
    gate.pass = () =>
      new Promise((open) => {
        gate.open = open;
        arrive();
      });
  });
  return gate;
}

const settings = {
  'its defaults': {},
  rolling: { rolling: true, cookie: { maxAge: 10 * minutes } },
  'rolling without resave': { rolling: true, resave: false, saveUninitialized: false },
  "unset: 'destroy'": { unset: 'destroy' },
};

describe.each(Object.keys(settings))('express-session with %s', (name) => {
  describe.each(Object.keys(habits))('and %s', (habitName) => {
    const habit = habits[habitName];

    /** Ann signs out and Bob signs in, and then `finish` lets her open request end. */
    async function expectBobToStay({ visit, jar, url, store }, finish) {
      const anns = jar.cookie;
      await visit('/sign-out');
      await visit('/sign-in/bob');
      await finish();
      expect(await visit('/me')).toBe('bob');
      expect(await (await fetch(`${url}/me`, { headers: { cookie: anns } })).text()).not.toBe('ann');
      expect(JSON.stringify(store.sessions)).not.toContain('\\"ann\\"');
    }

    test.each(['ends', 'is dropped'])("Bob stays Bob when Ann's long poll %s", async (how) => {
      const host = await startExpress(settings[name], { habit });
      const { version } = await host.server.getNotifications({});
      const controller = new AbortController();
      const wait = host.server.waitForChange({ version, waitMs: 25_000, signal: controller.signal });
      await host.untilWaiting(1);
      await expectBobToStay(host, async () => {
        if (how === 'ends') await host.bank.create();
        else controller.abort();
        await wait.catch(() => {});
        await host.untilWaiting(0);
      });
    });

    test("Bob stays Bob when the check of Ann's password is slow", async () => {
      const gate = createGate();
      const hooks = { verifyPassword: () => gate.pass().then(() => true) };
      const host = await startExpress(settings[name], { habit, hooks });
      const id = await host.bank.create();
      await host.stepUp.getNotifications();
      const outcome = host.stepUp.updateNotification(id, 'HOLD');
      host.stepUp.setPassword(password);
      await gate.reached;
      await expectBobToStay(host, async () => {
        gate.open();
        expect(await outcome).toMatchObject({ status: 'failed' });
      });
    });
  });

  test('a request whose session has ended gets no new cookie in place of the next one', async () => {
    const { visit, jar, server, store } = await startExpress(settings[name]);
    await visit('/sign-out');
    const { cookie } = jar;
    for (const isWatch of [true, false])
      await expect(server.getNotifications({ isWatch })).rejects.toMatchObject({ detail: 'unauthenticated' });
    expect([jar.cookie, Object.keys(store.sessions)]).toEqual([cookie, []]);
  });
});

test("a person's request saves the session and renews its cookie as usual, and a watch's does neither", async () => {
  const count = (req, _res, next) => {
    req.session.count = (req.session.count ?? 0) + 1;
    next();
  };
  const { url, jar, store } = await startExpress(settings.rolling, { middleware: [count] });
  const cookiesFrom = async (path) => {
    const response = await fetch(`${url}/stepup/device/${path}`, { headers: jar });
    await response.text();
    return response.headers.getSetCookie().length;
  };
  const paths = ['notifications', 'notifications?watch=1', 'changes', 'history?watch=1'];
  const cookies = [];
  for (const path of paths) cookies.push(await cookiesFrom(path));
  expect(cookies).toEqual([1, 0, 0, 1]);
  expect(Object.values(store.sessions).map(JSON.parse)).toMatchObject([{ count: 2 }]);
});

test.each([
  ['fails', (_id, done) => done(new Error('down'))],
  ['throws', () => JSON.parse('')],
])('where the store %s during a request, the reply still comes, and nothing is saved', async (_, get) => {
  const breakStore = (req, _res, next) => {
    if (req.url.startsWith('/stepup')) {
      req.session.userId = 'changed';
      req.sessionStore.get = get;
    }
    next();
  };
  const { server, store } = await startExpress({}, { middleware: [breakStore] });
  expect(await server.getNotifications({})).toMatchObject({ total: 0 });
  expect(Object.values(store.sessions).map(JSON.parse)).toMatchObject([{ userId: 'ann' }]);
});

describe.each([
  ['rolling and maxAge', async () => startExpress(settings.rolling)],
  [
    "the docs' middleware",
    async () => {
      const { signOutWhenIdle } = await importExample('express-session');
      return startExpress({}, { middleware: [signOutWhenIdle(10 * minutes)] });
    },
  ],
])('idle sign-out after ten minutes, by %s', (_, start) => {
  /** Six minutes pass. A new request then makes the watch end its long poll, list, and wait again. */
  async function sixMinutesLater({ bank, stepUp, untilWaiting }) {
    await untilWaiting(1);
    advance(6 * minutes);
    const before = stepUp.getSnapshot();
    const id = await bank.create();
    await eventually(() => expect(stepUp.getSnapshot()).not.toBe(before));
    return id;
  }

  test('comes although the inbox is open, and empties it', async () => {
    const host = await start();
    host.stepUp.watch();
    await sixMinutesLater(host);
    expect(host.stepUp.getSnapshot()).toMatchObject({ watch: 'live', notifications: [{}] });
    await sixMinutesLater(host);
    expect(host.stepUp.getSnapshot()).toMatchObject({ watch: 'unauthenticated', notifications: [] });
    expect(await host.visit('/me')).toBe('nobody');
  });

  test('is put off by a tap', async () => {
    const host = await start();
    const id = await host.bank.create();
    await host.stepUp.getNotifications();
    advance(6 * minutes);
    expect(await host.stepUp.updateNotification(id, 'STOP')).toMatchObject({ status: 'submitted' });
    advance(6 * minutes);
    expect(await host.visit('/me')).toBe('ann');
  });
});

test.each(
  Object.entries({
    async Express() {
      const app = express().use((req, res, next) => {
        req.user = { id: 'ann' };
        res.cookie('token', 'renewed');
        next();
      });
      await mountExample('Express 5', app);
      return app;
    },
    async Fastify() {
      const app = Fastify().addHook('onRequest', async (request, reply) => {
        request.user = { id: 'ann' };
        reply.header('set-cookie', 'token=renewed');
      });
      await mountExample('Fastify', app);
      await app.ready();
      return app.routing;
    },
    async Hono() {
      const { unlessWatching } = await importExample('Other session middleware');
      const read = (c, next) => {
        c.set('user', { id: 'ann' });
        return next();
      };
      const renew = (c, next) => next().then(() => c.header('set-cookie', 'token=renewed'));
      const app = new Hono().use(read, unlessWatching(renew));
      await mountExample('Hono', app);
      return getRequestListener(app.fetch, { overrideGlobalObjects: false });
    },
  }),
)("in %s a cookie is renewed by a person's request, and not by a watch's", async (_, createListener) => {
  const { server, jar } = openBrowser(await listen(await createListener()));
  const { version } = await server.getNotifications({ isWatch: true });
  await server.waitForChange({ version, waitMs: 1 });
  expect(jar.cookie).toBe('');
  await server.getNotifications({});
  expect(jar.cookie).toBe('token=renewed');
});

test("every page of a watch's listing has the mark", async () => {
  const marks = [];
  const note = (req, _res, next) => {
    if (req.url.includes('/device/')) marks.push(isWatchRequest(req));
    next();
  };
  const { bank, server } = await startExpress({}, { middleware: [note] });
  for (let count = 0; count < 101; count++) await bank.create();
  expect((await server.getNotifications({ isWatch: true })).notifications).toHaveLength(101);
  expect(marks).toEqual([true, true]);
});

test.each([
  [true, { method: 'GET', url: '/device/changes?since=a&waitMs=25000' }],
  [true, { method: 'GET', url: '/changes', originalUrl: '/stepup/device/changes' }],
  [true, new Request('http://localhost/stepup/device/notifications?recordCount=1&watch=1')],
  [false, { method: 'GET', url: '/stepup/device/notifications?' }],
  [false, { method: 'GET', url: '/stepup/device/notifications?enterpriseId=%26watch=1' }],
  [false, { method: 'POST', url: '/stepup/device/notifications?watch=1' }],
  [false, { method: 'GET', url: '/accounts?watch=1&next=/device/changes' }],
  [false, { method: 'GET', url: '//%' }],
  [false, {}],
])('isWatchRequest is %s for case %#', (expected, request) => {
  expect(isWatchRequest(request)).toBe(expected);
});
