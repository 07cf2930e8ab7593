import { transformSync } from 'esbuild';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import * as relid from 'stepup-engine/relid';
import { expect, onTestFinished, test, vi } from 'vitest';
import { everyLevel, startEngine } from '../support/engine.js';
import { findSnippet } from './manual.js';
import { createReactNative } from './react-native.js';
import { drain } from './screen.js';

const selfieScreen = 'IDVSelfieProcessStartConfirmationScreen';
const setUp = transformSync(findSnippet('emitRdnaEvent'), { loader: 'ts', format: 'cjs' }).code;

/**
 * Runs the documented set-up under an app with the habits of REL-ID's sample. Its inbox is locked from a tap until
 * `onUpdateNotification`, it sees a listing's error only in the callback, and no failure closes its selfie screen.
 */
async function startApp(session) {
  const reactNative = createReactNative();
  const app = { screens: ['start'], messages: [], isLocked: false };
  const navigationRef = {
    getCurrentRoute: () => ({ name: app.screens.at(-1) }),
    goBack: () => app.screens.pop(),
  };
  const own = {
    require: (name) => (name === 'react-native' ? reactNative : relid),
    navigationRef,
    signIn: async (_userID, password) => (password === 'right' ? session : Promise.reject(new Error('No.'))),
    signOut: vi.fn(),
  };
  new Function(...Object.keys(own), setUp)(...Object.values(own));

  reactNative.BackHandler.addEventListener('hardwareBackPress', () => Boolean(navigationRef.goBack()));
  const on = (name, handler) =>
    reactNative.DeviceEventEmitter.on(name, ({ response }) => handler(JSON.parse(response)));
  const show = (screen) => () => app.screens.splice(0, Infinity, screen);
  on('getUser', show('user name'));
  on('onUserLoggedIn', ({ userID, challengeResponse: { session, additionalInfo } }) =>
    show(`inbox of ${userID}${session.sessionID}${additionalInfo.currentWorkFlow}`)(),
  );
  on('getPassword', ({ challengeMode, challengeResponse: { status } }) => {
    if (challengeMode === 0) show('password')();
    if (status.statusCode !== 100) app.messages.push(status.statusMessage);
  });
  on('getIDVSelfieProcessStartConfirmation', () => app.screens.push(selfieScreen));
  on('onUpdateNotification', ({ pArgs }) => {
    app.isLocked = false;
    app.messages.push(pArgs.response.StatusCode);
  });
  reactNative.DeviceEventEmitter.on('onSessionTimeout', ({ response }) => app.messages.push(response));

  async function call(name, ...args) {
    const { error } = await new Promise((resolve) => relid.default[name](...args, resolve));
    if (error.longErrorCode !== 0) app.messages.push(`${name} failed`);
    await drain();
  }
  await call('initialize', 'id', 'host', 443, '', '', '', '', 0);
  return {
    app,
    call,
    reactNative,
    signOut: own.signOut,
    async signIn(password = 'right') {
      await call('setUser', 'orla');
      await call('setPassword', password, 0);
    },
    async tap(id, action) {
      if (app.isLocked) return;
      app.isLocked = true;
      await call('updateNotification', id, action);
    },
  };
}

async function startSignedIn(script) {
  const engine = await startEngine({ notifications: [everyLevel(), everyLevel({ id: 'n2' })], ...script });
  const started = await startApp({ stepUp: engine.stepUp, client: {} });
  await started.signIn();
  const sent = () => engine.calls.filter(({ name }) => name === 'submit').map((call) => call.notification.id);
  return { ...engine, ...started, sent };
}

test('the app’s own login leads to the inbox, shares setPassword with a step-up, and returns at log-off', async () => {
  const { stepUp, calls } = await startEngine();
  const { app, call, signIn, tap, signOut } = await startApp({ stepUp, client: {} });
  expect(app.screens).toEqual(['user name']);
  await signIn('wrong');
  expect(app).toMatchObject({ screens: ['password'], messages: ['You could not be signed in.'] });
  await signIn();
  expect(app.screens).toEqual(['inbox of orla']);

  await tap('n1', 'L1');
  await call('setPassword', 'step-up', 3);
  expect([calls[0].password, app.messages.at(-1)]).toEqual(['step-up', 100]);

  signOut.mockClear();
  await call('logOff', 'orla');
  await call('getNotifications', 0, '', 1, '', '');
  expect([app.screens, app.messages.at(-1)]).toEqual([['user name'], 'getNotifications failed']);
  expect(signOut).toHaveBeenCalledOnce();
});

test('a sign-in that ends after the person has started again lets nobody in', async () => {
  const { stepUp } = await startEngine();
  let finish;
  const { app, call, signIn } = await startApp(new Promise((resolve) => (finish = resolve)));
  await signIn();
  await call('resetAuthState');
  finish({ stepUp, client: {} });
  await drain();
  expect(app.screens).toEqual(['user name']);
  await expect(stepUp.getNotifications()).rejects.toMatchObject({ code: 'disposed' });
});

test.each([
  ['the consent', undefined, 9003],
  ['the capture', 'capture', 9001],
  ['the liveness check', 'validate', 9001],
])('going back from %s sends nothing, and another request can be tapped', async (_, busy, code) => {
  const { app, call, tap, reactNative, calls, sent } = await startSignedIn(busy && { [busy]: 'wait' });
  await tap('n1', 'L4');
  if (busy) await call('setIDVSelfieProcessStartConfirmation', true, false, 9);
  reactNative.pressBack();
  calls.at(-1)?.resolve();
  await drain();
  await tap('n2', 'L0');
  expect([app.screens, app.messages, sent()]).toEqual([['inbox of orla'], [code, 100], ['n2']]);
  expect(reactNative.backListeners.size).toBe(1);
});

test.each([
  ['declined', false, {}, 9003],
  ['mismatched', true, { validate: { ok: false, reason: 'face-mismatch' } }, 9016],
  ['accepted', true, {}, 100],
])('the screen of a selfie that is %s closes', async (_, isConfirm, script, code) => {
  const { app, call, tap } = await startSignedIn(script);
  await tap('n1', 'L4');
  expect(app.screens.at(-1)).toBe(selfieScreen);
  await call('setIDVSelfieProcessStartConfirmation', isConfirm, false, 9);
  // The navigator's `beforeRemove` does this.
  relid.default.cancel();
  await drain();
  expect(app).toMatchObject({ screens: ['inbox of orla'], messages: [code], isLocked: false });
});

test.each([
  [401, 'unauthenticated', ['Your session has ended. Sign in again.']],
  [503, 'unavailable', []],
])('HTTP %i does not look like an empty inbox', async (status, error, more) => {
  const fetch = async () => Response.json({ ok: false, error }, { status });
  const client = createVerifierClient({ url: 'http://localhost', fetch });
  const stepUp = createStepUp({ server: client.server });
  onTestFinished(stepUp.dispose);
  const { app, call, signIn } = await startApp({ stepUp, client });
  await signIn();
  await call('getNotifications', 0, '', 1, '', '');
  expect(app.messages).toEqual(['getNotifications failed', ...more]);
});
