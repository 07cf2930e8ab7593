import { createStepUp, StepUpError } from 'stepup-engine';
import RdnaClient, {
  createRdnaClient,
  emitRdnaEvent,
  installRdnaClient,
  RDNALDACapabilities,
  RDNALoggingLevel,
  reportSignatures,
} from 'stepup-engine/relid';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { everyLevel, serverStart, startEngine } from '../support/engine.js';
import { createReactNative } from './react-native.js';
import { codesOf, drain, startScreen } from './screen.js';

const dataOf = ({ pArgs }) => pArgs.response.ResponseData;
const list = ['getNotifications', 0, '', 1, '', ''];
const history = ['getNotificationHistory', 0, '', 1, '', '', '', '', '', ''];

describe('installRdnaClient', () => {
  test('the app finds its constants and a native module, beside the real ones', () => {
    const reactNative = createReactNative();
    installRdnaClient(reactNative);
    expect([RDNALoggingLevel.RDNA_NO_LOGS, RDNALDACapabilities.RDNA_LDA_FACE]).toEqual([0, 2]);
    expect(Object.keys(reactNative.NativeModules.RdnaClient)).toEqual(['addListener', 'removeListeners']);
    expect(reactNative.NativeModules.Camera).toBe('the camera');
  });

  test('the default export serves the latest client, whose events alone reach the emitter', async () => {
    const [reactNative, first, second, heard] = [
      createReactNative(),
      await startEngine(),
      await startEngine(),
      [],
    ];
    reactNative.DeviceEventEmitter.on('onUpdateNotification', ({ response }) =>
      heard.push(codesOf(JSON.parse(response))),
    );
    onTestFinished(RdnaClient.addListener('onUpdateNotification', () => heard.push('listener')).remove);
    installRdnaClient(reactNative, createRdnaClient(first.stepUp));
    installRdnaClient(reactNative, { ...createRdnaClient(second.stepUp), setUser: () => 'my own' });
    await first.tap(0);
    RdnaClient.updateNotification('n1', 'L3');
    await drain();
    expect([heard, second.called(), RdnaClient.setUser()]).toEqual([
      [[0, 100], 'listener'],
      ['authenticate', 'submit'],
      'my own',
    ]);

    installRdnaClient(reactNative);
    const { error } = await new Promise((resolve) => RdnaClient.updateNotification('n1', 'L0', resolve));
    expect(error.longErrorCode).toBe(9109);
  });

  test('the app’s own calls get the other modes and workflows, and never a step-up’s answer', async () => {
    const own = { setPassword: vi.fn(), setIDVSelfieProcessStartConfirmation: vi.fn() };
    installRdnaClient(createReactNative(), undefined, own);
    const send = (name, ...args) => new Promise((resolve) => RdnaClient[name](...args, resolve));
    const refused = { error: { longErrorCode: 9109 } };
    expect(await send('setPassword', 'step-up', '3')).toMatchObject(refused);
    expect(await send('setIDVSelfieProcessStartConfirmation', true, false, 9)).toMatchObject(refused);
    RdnaClient.setPassword('login', 0);
    RdnaClient.setIDVSelfieProcessStartConfirmation(true, false, 10);
    expect(Object.values(own).map(({ mock }) => mock.calls)).toEqual([[['login', 0]], [[true, false, 10]]]);
  });

  test('a mistake is named', () => {
    expect(() => installRdnaClient({})).toThrow("expected what require('react-native') returns");
    expect(() => installRdnaClient(createReactNative(), {})).toThrow(
      'expected what createRdnaClient returns',
    );
    for (const ownCalls of [null, 'login', { setUser: 'orla' }])
      expect(() => installRdnaClient(createReactNative(), undefined, ownCalls)).toThrow(
        'an object of functions',
      );
    expect(() => emitRdnaEvent('getUser', 'orla')).toThrow('expected an object');
  });
});

test('a failed listing or history has an empty list, and says why in the person’s words', async () => {
  const ended = () =>
    Promise.reject(new StepUpError('invalid-reply', 'HTTP 401', { detail: 'unauthenticated' }));
  const { call, events, adapters } = await startScreen({}, { getHistory: ended });
  adapters.server.getNotifications = ended;
  await call(...list);
  await call(...history);
  const [[listed], [past]] = [events('onGetNotifications'), events('onGetNotificationsHistory')];
  expect([dataOf(listed).notifications, dataOf(past).history]).toEqual([[], []]);
  for (const { error } of [listed, past])
    expect(error.errorString).toBe('Your session has ended. Sign in again.');
});

test('an outcome is told in the app’s own words', async () => {
  const words = { details: { unauthenticated: 'Sitzung beendet.' }, advice: { 'sign-in': 'Neu anmelden.' } };
  const { call, events } = await startScreen(
    { submit: { ok: false, reason: 'refused', detail: 'unauthenticated' } },
    { words },
  );
  await call('updateNotification', 'n1', 'L0');
  const text = 'Sitzung beendet. Neu anmelden.';
  expect(events('onUpdateNotification')).toMatchObject([
    { error: { errorString: text }, pArgs: { response: { StatusMsg: text } } },
  ]);
});

test('every item has its times as text', async () => {
  const bare = { ...everyLevel({ id: 'bare' }), create_ts: undefined, create_ts_epoch: undefined };
  const { call, events } = await startScreen({
    notifications: [everyLevel(), bare, { ...bare, notification_uuid: 'epoch', create_ts_epoch: 1000 }],
  });
  await call(...list);
  expect(dataOf(events('onGetNotifications')[0]).notifications.map(({ create_ts }) => create_ts)).toEqual([
    '2026-01-01T00:00:00.000Z',
    '',
    '1970-01-01T00:00:01.000Z',
  ]);
});

test('bodies and history are safe to draw, and each button keeps its own caption and answer', async () => {
  const item = buildNotification({
    message: 'Orla\u202e 9100',
    actions: [
      { label: 'Pay', action: 'A', authlevel: 0 },
      { label: 'Pay\u202e', action: 'B', authlevel: 0 },
    ],
  });
  item.body[0].label = { Pay: 'Pay\u2067 now', 'Pay\u202e': 'Stop' };
  const past = { ...item, body: JSON.stringify(item.body), action_performed: 'A\u202e' };
  const { call, log } = await startScreen(
    { notifications: [item] },
    { getHistory: async () => ({ history: [past] }) },
  );
  await call(...list);
  await call(...history);
  expect(JSON.stringify(log)).not.toMatch(/[\u202e\u2067]/);
  for (const [{ body, actions }] of [dataOf(log[1][1]).notifications, dataOf(log[3][1]).history]) {
    expect(body[0].message).toBe('Orla 9100');
    expect(actions.map(({ label, action }) => [body[0].label[label], action])).toEqual([
      ['Pay now', 'A'],
      ['Stop', 'B'],
    ]);
  }
});

test.each([
  ['L1', 60_000, ['setPassword', 'late', 3], 9017],
  ['L1', 3_600_000, ['setPassword', 'late', 3], 9020],
])(
  'the end of a hidden %s dialog is told only to somebody who answers it (%#)',
  async (action, lifetime, answer, code) => {
    const notifications = [everyLevel({ expiresAt: serverStart + lifetime })];
    const { call, events, advance, called } = await startScreen({ notifications, serverTime: serverStart });
    await call('updateNotification', 'n1', action);
    await advance(300_000);
    expect(events('onUpdateNotification')).toEqual([]);
    expect(await call(...answer)).toBe(0);
    expect([events('onUpdateNotification').map(codesOf), called()]).toEqual([[[code, code]], []]);
    expect(await call(...answer)).toBe(9105);
  },
);

test('a declined selfie is told at once, and the client leaves no timer behind', async () => {
  const { call, events, clock } = await startScreen({
    notifications: [everyLevel({ expiresAt: serverStart + 60_000 })],
    serverTime: serverStart,
  });
  await call('updateNotification', 'n1', 'L4');
  await call('setIDVSelfieProcessStartConfirmation', false, false, 9);
  expect([events('onUpdateNotification').map(codesOf), clock.timers()]).toEqual([[[9003, 9003]], []]);
});

test.each([
  ['attempts-exhausted', true],
  ['password-expired', true],
  ['locked-out', false],
])('after %s, whether onUserLoggedOff follows is %s', async (reason, follows) => {
  const onLogOff = vi.fn();
  const { call, log } = await startScreen({ verify: { ok: false, reason } }, { userID: 'orla', onLogOff });
  await call('updateNotification', 'n1', 'L1');
  await call('setPassword', 'secret', 3);
  const loggedOff = [
    'onUserLoggedOff',
    { userID: 'orla', challengeResponse: { session: { sessionID: '' } } },
  ];
  expect(log.slice(3)).toMatchObject([['onUpdateNotification', {}], ...(follows ? [loggedOff] : [])]);
  expect(onLogOff.mock.calls).toEqual(follows ? [[reason]] : []);
});

test('logOff ends an open prompt unheard', async () => {
  const { call, log, stepUp } = await startScreen();
  await call('updateNotification', 'n1', 'L1');
  await call('logOff', 'orla');
  expect([log.slice(2).map(([name]) => name), stepUp.getSnapshot().attempt]).toEqual([
    ['callback of logOff', 'onUserLoggedOff'],
    undefined,
  ]);
});

test('a tap replaces a prompt whose earlier send is in doubt', async () => {
  const { call, events, advance } = await startScreen({
    submit: [...Array(3).fill(new Error('lost')), { ok: true }],
  });
  await call('updateNotification', 'n1', 'L1');
  await call('setPassword', 'right', 3);
  for (const pause of [500, 1500]) await advance(pause);
  for (const _ of [1, 2]) expect(await call('updateNotification', 'n1', 'L1')).toBe(0);
  await call('setPassword', 'right', 3);
  expect(events('onUpdateNotification').map(codesOf)).toEqual([
    [9000, 9000],
    [0, 100],
  ]);
});

describe('a button that needs a number', () => {
  const script = () => ({
    number: '042',
    notifications: [buildNotification({ id: 'n1', authlevel: 3, numberDigits: 3 })],
  });

  test.each([
    ['no getNumber', undefined, 9010, []],
    ['the right one', async () => '042', 100, ['authenticate', 'submit']],
    ['a wrong one', () => '420', 9010, ['authenticate']],
    ['backing out', async () => undefined, 131, []],
    ['a throw', () => JSON.parse('{'), 9021, []],
  ])('%s', async (_, getNumber, code, calls) => {
    const { call, events, called } = await startScreen(script(), { getNumber });
    expect(await call('updateNotification', 'n1', 'YES')).toBe(0);
    expect([events('onUpdateNotification').map((event) => codesOf(event)[1]), called()]).toEqual([
      [code],
      calls,
    ]);
  });

  test('is asked for once, and counts for nothing after another tap', async () => {
    let type;
    const getNumber = vi.fn(
      () =>
        new Promise((resolve) => {
          type = resolve;
        }),
    );
    const { call, calls } = await startScreen(script(), { getNumber });
    for (const action of ['YES', 'YES', 'NO']) await call('updateNotification', 'n1', action);
    type('042');
    await drain();
    expect(getNumber.mock.calls).toEqual([[{ notificationId: 'n1', action: 'YES', numberDigits: 3 }]]);
    expect(calls.map(({ action }) => action.action)).toEqual(['NO']);
  });
});

test.each([true, false])('is_ds_verified is %s where the server says so', async (is_ds_verified) => {
  const { adapters } = createScriptedAdapters({
    notifications: [everyLevel()],
    submit: { ok: true, is_ds_verified },
  });
  const stepUp = createStepUp({ ...adapters, server: reportSignatures(adapters.server) });
  const client = createRdnaClient(stepUp);
  await stepUp.getNotifications();
  client.updateNotification('n1', 'L0');
  const { response } = await new Promise((resolve) => client.addListener('onUpdateNotification', resolve));
  expect(dataOf(JSON.parse(response)).is_ds_verified).toBe(is_ds_verified);
});
