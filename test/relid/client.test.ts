import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { cancelReasons, failureReasons } from '../../src/protocol/outcome.js';
import { errorCodes, reasonCodes } from '../../src/relid/codes.js';
import { everyLevel, fixture, wrongPassword } from '../support/engine.js';
import { codesOf, drain, startScreen } from './screen.js';

/** Keys and types, without the values. */
const shapeOf = (value) =>
  typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, shapeOf(inner)]))
    : typeof value;

describe('getNotifications', () => {
  const sample = fixture('onGetNotifications');
  const [item] = sample.pArgs.response.ResponseData.notifications;

  test.each([item, { ...item, body: JSON.stringify(item.body) }])(
    "answers in REL-ID's envelope, after its callback (%#)",
    async (listed) => {
      const { call, log } = await startScreen({ notifications: [listed, 'malformed'] });
      expect(await call('getNotifications', 0, '', 1, '', '')).toBe(0);
      sample.pArgs.response.ResponseDataLen = expect.any(Number);
      expect(log).toEqual([['callback of getNotifications'], ['onGetNotifications', sample]]);
    },
  );

  test("lists a method's button as the server did, and submits nothing where the app lacks the method", async () => {
    const actions = [{ label: 'Pay', action: 'PAY', authlevel: '2', authenticator: 'pin' }];
    const { call, log, stepUp } = await startScreen({ notifications: [{ ...item, actions }] });
    await call('getNotifications', 0, '', 1, '', '');
    expect(log[1][1].pArgs.response.ResponseData.notifications[0].actions).toEqual(actions);
    await call('updateNotification', item.notification_uuid, 'PAY');
    await drain();
    expect(stepUp.getSnapshot().outcome).toMatchObject({ status: 'failed', reason: 'unsupported' });
  });

  test('pages from 1, passes the filters that are set, and keeps earlier pages answerable', async () => {
    const { call, events, adapters } = await startScreen({
      notifications: ['a', 'b', 'c', 'd'].map((id) => everyLevel({ id })),
    });
    const asked = vi.spyOn(adapters.server, 'getNotifications');
    await call('getNotifications', 2, 'bank', 2, '', '2026-03-01');
    expect(asked.mock.calls[0][0].query).toStrictEqual({ enterpriseId: 'bank', endDate: '2026-03-01' });
    expect(events('onGetNotifications')[0].pArgs.response.ResponseData).toMatchObject({
      notifications: [{ notification_uuid: 'b' }, { notification_uuid: 'c' }],
      start: '2',
      count: '2',
      total: '4',
    });
    expect(await call('updateNotification', 'a', 'L0')).toBe(0);
  });

  test('with no reply is an event that fails in both places, without the exception’s text', async () => {
    const { call, events, adapters } = await startScreen();
    adapters.server.getNotifications = () => Promise.reject(new Error('SECRET'));
    await call('getNotifications', 0, '', 1, '', '');
    expect(events('onGetNotifications').map(codesOf)).toEqual([[9107, 9107]]);
    expect(JSON.stringify(events('onGetNotifications'))).not.toContain('SECRET');
  });
});

test('the password flow has the shapes and codes of REL-ID', async () => {
  const { call, events, log } = await startScreen(
    { verify: [wrongPassword, { ok: true }] },
    { userID: 'demo-user-7' },
  );
  await call('updateNotification', 'n1', 'L1');
  await call('setPassword', 'wrong', 3);
  await call('setPassword', 'right', 3);

  expect(log.map(([name]) => name)).toEqual([
    'callback of updateNotification',
    'getPassword',
    'callback of setPassword',
    'getPassword',
    'callback of setPassword',
    'onUpdateNotification',
  ]);
  const [first, retry] = events('getPassword');
  expect(shapeOf(retry)).toEqual(shapeOf(JSON.parse(fixture('getPassword-retry-rn-bridge').response)));
  expect(first).toMatchObject({
    userID: 'demo-user-7',
    challengeMode: 3,
    attemptsLeft: 3,
    challengeResponse: { status: { statusCode: 100 } },
  });
  expect(retry).toMatchObject({ attemptsLeft: 2, challengeResponse: { status: { statusCode: 102 } } });
  const [done] = events('onUpdateNotification');
  expect(shapeOf(done)).toEqual(shapeOf(fixture('onUpdateNotification-success')));
  expect(done).toMatchObject({
    errCode: 0,
    eMethId: 15,
    pArgs: { response: { StatusCode: 100, ResponseData: { notification_uuid: 'n1' } } },
  });
});

test('the selfie flow is workflow 9, and can use the back camera', async () => {
  const { call, events, calls } = await startScreen();
  await call('updateNotification', 'n1', 'L4');
  expect(events('getIDVSelfieProcessStartConfirmation')).toMatchObject([
    {
      ...fixture('selfie-start-minimal'),
      useDeviceBackCamera: false,
      challengeResponse: { status: { statusCode: 100 } },
      error: { longErrorCode: 0 },
    },
  ]);
  await call('setIDVSelfieProcessStartConfirmation', true, true, 9);
  expect(calls[0].camera).toBe('back');
  expect(events('onUpdateNotification').map(codesOf)).toEqual([[0, 100]]);
});

test('the device prompt opens in the tick of the call, which needs no callback', async () => {
  const { client, called } = await startScreen();
  client.updateNotification('n1', 'L3');
  expect(called()).toEqual(['authenticate']);
});

describe('no failure looks like status 100', () => {
  const vendor = { 'attempts-exhausted': [0, 153], 'password-expired': [0, 110] };

  test.each([...failureReasons, ...cancelReasons].filter((reason) => reason !== 'disposed'))(
    '%s',
    async (reason) => {
      const { call, events } = await startScreen({ authorize: { ok: false, reason } });
      await call('updateNotification', 'n1', 'L2');
      const [event] = events('onUpdateNotification');
      const ours = reasonCodes[reason];
      expect(codesOf(event)).toEqual(vendor[reason] ?? [ours, ours]);
      expect(JSON.stringify(event)).not.toMatch(/":100\b/);
    },
  );

  test.each([
    ['a cancelled LDA', { authenticate: { ok: false, reason: 'user-cancelled' } }, 131],
    ['a failed LDA', { authenticate: { ok: false, reason: 'not-verified' } }, 9010],
    ['disposal', { authenticate: 'wait' }, 9004],
    ['an unconfirmed answer', { submit: 'wait' }, 9000],
  ])('%s', async (_, script, code) => {
    const { call, events, stepUp } = await startScreen(script);
    await call('updateNotification', 'n1', 'L3');
    stepUp.dispose();
    await drain();
    expect(events('onUpdateNotification').map(codesOf)).toEqual([[code, code]]);
  });

  test('each code means one thing, and the docs list it', () => {
    const codes = [...Object.values(reasonCodes), ...Object.values(errorCodes), 9000];
    const docs = readFileSync('docs/relid.md', 'utf8');
    expect(new Set(codes).size).toBe(codes.length);
    expect(codes.filter((code) => !docs.includes(`| ${code} |`))).toEqual([]);
  });
});

describe('a new updateNotification', () => {
  test.each(['L1', 'L4', 'L3'])(
    'replaces %s while it waits for the person, and only the new outcome is heard',
    async (action) => {
      const { call, events } = await startScreen({ authenticate: 'wait' });
      await call('updateNotification', 'n1', action);
      expect(await call('updateNotification', 'n1', 'L0')).toBe(0);
      expect(events('onUpdateNotification').map(codesOf)).toEqual([[0, 100]]);
    },
  );

  test('shows an abandoned password dialog again, with the count kept', async () => {
    const { call, events } = await startScreen({ verify: wrongPassword });
    await call('updateNotification', 'n1', 'L1');
    await call('setPassword', 'wrong', 3);
    await call('updateNotification', 'n1', 'L1');
    expect(events('getPassword').map(({ attemptsLeft }) => attemptsLeft)).toEqual([3, 2, 2]);
    expect(events('onUpdateNotification')).toEqual([]);
  });

  test('joins a device prompt for the same action', async () => {
    const { call, called } = await startScreen({ authenticate: 'wait' });
    await call('updateNotification', 'n1', 'L3');
    expect(await call('updateNotification', 'n1', 'L3')).toBe(0);
    expect(called()).toEqual(['authenticate']);
  });

  test('does not replace an answer that is being sent', async () => {
    const { call, called } = await startScreen({ submit: 'wait' });
    await call('updateNotification', 'n1', 'L3');
    expect(await call('updateNotification', 'n1', 'L0')).toBe(9103);
    expect(called()).toEqual(['authenticate', 'submit']);
  });
});

test.each([
  ['updateNotification', ['other', 'L0'], 9101],
  ['updateNotification', ['n1', 'other'], 9102],
  ['setPassword', ['', 3], 9100],
  ['setPassword', ['login password', 0], 9100],
  ['setIDVSelfieProcessStartConfirmation', [true, false, 1], 9100],
  ['setIDVSelfieProcessStartConfirmation', [true, false, 9], 9105],
  ['getNotifications', [-1, '', 1, '', ''], 9100],
  ['getNotificationHistory', [0, '', 1, '', '', '', '', '', ''], 9106],
])('%s%j is not accepted (%i), and leaves the open question open', async (method, args, code) => {
  const { call, log } = await startScreen();
  await call('updateNotification', 'n1', 'L1');
  expect(await call(method, ...args)).toBe(code);
  expect(log.at(-1)).toEqual([`callback of ${method}`]);
  expect(await call('setPassword', 'right', 3)).toBe(0);
  expect(await call('setPassword', 'right', 3)).toBe(9105);
});

describe('getNotificationHistory', () => {
  const sample = fixture('onGetNotificationsHistory');
  const args = [10, 'bank', 1, '', '', 'UPDATED', 'PAY', 'timber', 'key-1'];

  test("passes its arguments in REL-ID's order, and answers in its envelope", async () => {
    const getHistory = vi.fn(async () => ({ history: sample.pArgs.response.ResponseData.history }));
    const { call, events } = await startScreen({}, { getHistory });
    await call('getNotificationHistory', ...args);
    expect(getHistory.mock.calls[0][0].query).toStrictEqual({
      recordCount: 10,
      enterpriseId: 'bank',
      startIndex: 1,
      status: 'UPDATED',
      action: 'PAY',
      keyword: 'timber',
      deviceId: 'key-1',
    });
    sample.pArgs.response.ResponseDataLen = expect.any(Number);
    expect(events('onGetNotificationsHistory')).toEqual([sample]);
  });

  test.each([
    [() => Promise.reject(new Error('offline')), 9107],
    [() => new Promise(() => {}), 9107],
    [async () => [], 9108],
  ])('always ends (%#)', async (getHistory, code) => {
    vi.useFakeTimers();
    const { call, events } = await startScreen({}, { getHistory });
    await call('getNotificationHistory', ...args);
    await vi.advanceTimersByTimeAsync(30_000);
    vi.useRealTimers();
    await drain();
    expect(events('onGetNotificationsHistory').map(codesOf)).toEqual([[code, code]]);
  });
});

test('a removed handler hears nothing, and a throwing one stops no other', async () => {
  const [errors, heard] = [[], []];
  const { client, call } = await startScreen({}, { onError: (error) => errors.push(error.message) });
  client.addListener('onUpdateNotification', () => heard.push('removed')).remove();
  client.addListener('onUpdateNotification', () => JSON.parse('{'));
  client.addListener('onUpdateNotification', () => heard.push('kept'));
  await call('updateNotification', 'n1', 'L0');
  expect([heard, errors.length]).toEqual([['kept'], 1]);
});
