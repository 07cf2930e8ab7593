import { expect, test } from 'vitest';
import { enterpriseAt, userAt } from '../support/callers.js';
import { advance, start, times } from '../support/start.js';

test('wrong credentials, a rate limit and a refusal are logged with their notification', async () => {
  const { url, bank, ann, logs } = await start(undefined, { limits: { userRequestsPerMinute: 1 } });
  const notificationId = await bank.create();
  await enterpriseAt(url, 'bank', 'hush').status(notificationId);
  await userAt(url, '').answer('hush', 'STOP');
  await ann.guess(notificationId, 'hush');
  await ann.guess(notificationId, 'hush');
  await enterpriseAt(url, 'shop').status(notificationId);
  expect(logs.slice(1)).toMatchObject([
    { level: 'warn', event: 'unauthenticated', hook: 'authenticateEnterprise', notificationId },
    { level: 'warn', event: 'unauthenticated', hook: 'authenticateUser' },
    { event: 'refused', reason: 'wrong-password', userId: 'ann', notificationId },
    { level: 'warn', event: 'rate-limited', userId: 'ann', notificationId },
    { event: 'refused', errorCode: 3558, enterpriseId: 'shop', notificationId },
  ]);
  expect(JSON.stringify(logs)).not.toContain('hush');
});

test('a flood is logged in part and counted, and hides no other caller', async () => {
  const { verifier, logs } = await start();
  const refuse = (user) =>
    verifier.fetch(
      new Request('http://localhost/device/keys', { method: 'POST', headers: { 'x-user': `"${user}"` } }),
    );
  await times(50, () => refuse('ann'));
  await refuse('bob');
  expect(logs.map(({ userId }) => userId)).toEqual([...Array(20).fill('ann'), 'bob']);
  await times(1100, refuse);
  expect(logs).toHaveLength(1000);
  advance(60_000);
  await refuse('ann');
  expect(logs.slice(1000)).toMatchObject([
    { event: 'left-out', of: 'refused', count: 151 },
    { userId: 'ann' },
  ]);
});
