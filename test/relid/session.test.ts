import { StepUpError } from 'stepup-engine';
import { expect, test } from 'vitest';
import { codesOf, drain, startScreen } from './screen.js';

const list = ['getNotifications', 0, '', 1, '', ''];
const history = ['getNotificationHistory', 0, '', 1, '', '', '', '', '', ''];
const reject = (detail) => () => Promise.reject(new StepUpError('invalid-reply', 'Refused', { detail }));

test.each([
  ['a listing', list, 'onGetNotifications'],
  ['a history', history, 'onGetNotificationsHistory'],
  ['a tap', ['updateNotification', 'n1', 'L0'], 'onUpdateNotification'],
])(
  'onSessionTimeout follows %s that finds the session ended, and no other failure',
  async (_, args, name) => {
    for (const detail of ['unauthenticated', 'unavailable']) {
      const { client, call, log, adapters } = await startScreen(
        { submit: { ok: false, reason: 'refused', detail } },
        { getHistory: reject(detail) },
      );
      adapters.server.getNotifications = reject(detail);
      client.addListener('onSessionTimeout', ({ response }) => log.push([response]));
      await call(...args);
      expect(log.slice(1).map(([heard]) => heard)).toEqual(
        detail === 'unauthenticated' ? [name, 'Your session has ended. Sign in again.'] : [name],
      );
    }
  },
);

test.each([
  [undefined, 0],
  [true, 9107],
])('with waitForList %s, the callback of a listing that fails gets %i', async (waitForList, code) => {
  const { call, events, adapters } = await startScreen({}, { waitForList });
  adapters.server.getNotifications = reject('no-reply');
  expect(await call(...list)).toBe(code);
  expect(events('onGetNotifications').map(codesOf)).toEqual([[9107, 9107]]);
});

test('a callback that waits for its list holds up no other call, and still comes before its event', async () => {
  const { client, call, log, adapters } = await startScreen({}, { waitForList: true });
  let reply;
  adapters.server.getNotifications = () => new Promise((resolve) => (reply = resolve));
  client.getNotifications(0, '', 1, '', '', ({ error }) => log.push([error.longErrorCode]));
  await call('updateNotification', 'n1', 'L0');
  reply({ notifications: [] });
  await drain();
  expect(log.map(([heard]) => heard)).toEqual([
    'callback of updateNotification',
    'onUpdateNotification',
    0,
    'onGetNotifications',
  ]);
  expect(await call('getNotifications', -1, '', 1, '', '')).toBe(9100);
});

test('onUserLoggedOff is out before onLogOff, which may take the client away', async () => {
  let heard;
  const { call, events } = await startScreen({}, { onLogOff: () => (heard = events('onUserLoggedOff')) });
  await call('logOff', 'orla');
  expect(heard).toHaveLength(1);
});
