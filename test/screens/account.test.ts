import { buildNotification } from 'stepup-engine/testing';
import { expect, test, vi } from 'vitest';
import { startScreen } from './start-screen.js';

test('without a client there is no report, no devices and no history', async () => {
  const screen = await startScreen();
  for (const label of ['This was not me', 'Devices', 'History']) expect(() => screen.button(label)).toThrow();
});

test.each([
  ['success', 'Reported', async () => ({ ok: true })],
  ['error', 'Not reported', async () => ({ ok: false, reason: 'already-answered' })],
  ['warning', 'The report may not have arrived', () => Promise.reject(new Error('lost'))],
])('a report asks once, is sent once, and can end as %s', async (tone, title, reply) => {
  const report = vi.fn(reply);
  const screen = await startScreen({}, { client: { report } });
  await screen.press('This was not me');
  expect(report).not.toHaveBeenCalled();
  const { press } = screen.button('Report it');
  press();
  press();
  await screen.wait();
  expect(report.mock.calls).toMatchObject([[{ notificationId: 'n1' }]]);
  expect(screen.page()).toMatchObject({ tone, title });
});

test('a device is removed only after a confirmation', async () => {
  let credentials = [{ id: 'k', kind: 'webauthn', name: '\u202eLaptop', createdAt: 0 }];
  const revokeCredential = async ({ id }) => {
    credentials = credentials.filter((credential) => credential.id !== id);
  };
  const screen = await startScreen(
    {},
    { client: { listCredentials: async () => credentials, revokeCredential } },
  );
  await screen.press('Devices');
  await screen.press('Remove');
  expect([screen.page().cards[0].title, credentials.length]).toEqual(['Laptop', 1]);
  await screen.press('Remove');
  expect(screen.page()).toMatchObject({ name: 'devices', cards: [], text: 'No device is set up.' });
});

test('the history tells an answer from an expiry, and loads more', async () => {
  const items = Array.from({ length: 51 }, (_, index) => ({
    ...buildNotification(),
    ...(index
      ? { status: 'EXPIRED', action_performed: 'NONE' }
      : { status: 'UPDATED', action_performed: 'NO' }),
  }));
  const getHistory = async ({ query }) => ({ history: items.slice(0, query.recordCount), total: 51 });
  const screen = await startScreen({}, { client: { getHistory } });
  await screen.press('History');
  expect(screen.page().cards.slice(0, 2)).toMatchObject([
    { answer: 'Your answer: Reject' },
    { answer: 'Expired' },
  ]);
  await screen.press('Show more');
  expect(screen.page().cards).toHaveLength(51);
});

test('a set-up is offered before any request, starts within the tap, and resumes without a second code', async () => {
  let missing = ['signer', 'device', 'face'];
  const run = vi
    .fn()
    .mockResolvedValueOnce({ ok: false, reason: 'user-cancelled', part: 'device' })
    .mockImplementationOnce(async () => {
      missing = ['face'];
      return { ok: true };
    });
  const screen = await startScreen(
    { notifications: [] },
    { setUp: { check: async () => ({ missing }), run } },
  );
  expect(screen.noticeKeys()).toEqual(['notSetUp', 'empty']);
  await screen.press('Set up this device');
  screen.page().field.submit('1234');
  screen.button('Set up without a selfie').press(' 12 34');
  expect(run.mock.calls).toMatchObject([[{ approval: '1234', parts: ['signer', 'device'] }]]);
  await screen.wait();
  expect(screen.page().field).toBeUndefined();
  await screen.press('Set up without a selfie');
  await screen.press('Close');
  expect(screen.noticeKeys()).toEqual(['empty']);
});

test.each(['not-approved', 'set-up-ended'])(
  'a set-up whose part is refused as %s asks for a code again',
  async (detail) => {
    const run = async () => ({ ok: false, reason: 'refused', detail, part: 'device' });
    const screen = await startScreen({}, { setUp: { check: async () => ({ missing: ['device'] }), run } });
    await screen.press('Set up this device');
    await screen.press('Confirm', '1234');
    expect(screen.page().field).toMatchObject({ kind: 'approval', error: expect.any(String) });
  },
);

test.each(['back', 'dispose'])("a face's enrolment shows the camera, and %s aborts it", async (way) => {
  const run = vi.fn(({ onPart }) => new Promise(() => onPart('face')));
  const screen = await startScreen(
    {},
    { setUp: { check: async () => ({ missing: ['device', 'face'] }), run } },
  );
  await screen.press('Set up this device');
  await screen.press('Agree and set up with a selfie', '1');
  expect(screen.page().name).toBe('camera');
  (way === 'back' ? screen.page().back : screen.approvals.dispose)();
  expect(run.mock.calls[0][0].signal.aborted).toBe(true);
});
