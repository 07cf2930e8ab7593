import { buildNotification } from 'stepup-engine/testing';
import { expect, test, vi } from 'vitest';
import { everyLevel, startEngine, wrongPassword } from '../support/engine.js';
import { startScreen } from './start-screen.js';

test('a device prompt opens within the tap, with the request in sight, and can be cancelled at once', async () => {
  const screen = await startScreen({ authenticate: 'wait' });
  screen.button('L3').press();
  expect(screen.calls[0].name).toBe('authenticate');
  expect(screen.page()).toMatchObject({ name: 'device', cards: [{ answer: 'Your answer: L3' }] });
  screen.page().back();
  await screen.wait();
  expect(screen.page()).toMatchObject({ name: 'outcome', tone: 'neutral' });
  expect(screen.outcomes).toMatchObject([{ reason: 'user-cancelled' }]);
});

test('a password page stays through a wrong try, empties its field and never holds the password', async () => {
  const screen = await startScreen({ verify: [wrongPassword, { ok: true }] });
  await screen.press('L1');
  const { key, field } = screen.page();
  expect(field).toMatchObject({ isSecret: true, autocomplete: 'current-password' });
  await screen.press('Confirm', '');
  expect([screen.page().field.error, screen.calls]).toEqual(['Fill this in first.', []]);
  await screen.press('Confirm', ' hunter 2');
  expect(screen.calls[0].password).toBe(' hunter 2');
  expect(screen.page()).toMatchObject({ key, field: { error: 'Wrong password. Attempts left: 2' } });
  expect(screen.page().field.key).not.toBe(field.key);
  expect(JSON.stringify(screen.approvals.getSnapshot())).not.toContain('hunter');
  await screen.press('Confirm', 'right');
  expect(screen.page().tone).toBe('success');
});

test('an incomplete number is not sent, a pasted one is cleaned, and a wrong one is asked for again', async () => {
  const screen = await startScreen({
    notifications: [buildNotification({ numberDigits: 3 })],
    number: '696',
  });
  await screen.press('Approve');
  await screen.press('Confirm', '69');
  expect([screen.page().field.error, screen.calls]).toEqual(['Enter the whole number.', []]);
  await screen.press('Confirm', '111');
  await screen.press('Try again');
  await screen.press('Confirm', ' 6\u200e9 6');
  expect(screen.page().outcome.status).toBe('submitted');
});

test('a number cannot be sent once its request has left', async () => {
  const screen = await startScreen({ notifications: [buildNotification({ numberDigits: 2 })] });
  await screen.press('Approve');
  await screen.list();
  await screen.press('Confirm', '12');
  expect(screen.page()).toMatchObject({ name: 'number', cards: [{ isClosed: true }] });
});

test('a number is not sent to a request whose buttons have changed since the tap', async () => {
  const screen = await startScreen({ notifications: [buildNotification({ id: 'n1', numberDigits: 2 })] });
  await screen.press('Approve');
  const changed = buildNotification({ id: 'n1', numberDigits: 2 });
  changed.actions[0].label = 'Reject';
  await screen.list(changed);
  await screen.press('Confirm', '12');
  expect(screen.page()).toMatchObject({ name: 'number', cards: [{ isClosed: true }] });
});

test("a password that is typed for one request is not carried over to another's prompt", async () => {
  const notifications = [everyLevel(), everyLevel({ id: 'n2' })];
  const { stepUp } = await startEngine({ notifications });
  // This listener is told first, so the screen never sees the moment between the two prompts.
  stepUp.subscribe(
    ({ outcome }) => outcome?.notificationId === 'n1' && stepUp.updateNotification('n2', 'L1'),
  );
  const screen = await startScreen({}, { stepUp });
  await screen.press('L1');
  const { field } = screen.page();
  await screen.press('Cancel');
  expect(screen.page().attempt.notification.id).toBe('n2');
  expect(screen.page().field.key).not.toBe(field.key);
});

test('a double tap gives no consent, and the camera guides once it is given', async () => {
  let [state, notify] = [{ status: 'opening' }];
  const subscribe = (listener) => {
    notify = listener;
    return () => {};
  };
  const screen = await startScreen({ capture: 'wait' }, { camera: { getSnapshot: () => state, subscribe } });
  screen.button('L4').press();
  await screen.press('Open the camera');
  expect(screen.calls).toEqual([]);
  await screen.press('Open the camera');
  expect(screen.page().status).toBe('Opening the camera…');
  state = { status: 'capturing', preview: { instruction: 'turn-left', step: 1, steps: 3, hint: 'too-dark' } };
  notify();
  expect(screen.page().camera.preview).toBe(state.preview);
  expect(screen.approvals.getSnapshot().announcement).toEqual({
    text: 'Turn your head to your left\nFind more light\nStep 1 of 3',
    isUrgent: true,
  });
});

test('sending says that it cannot be cancelled', async () => {
  const screen = await startScreen({ submit: 'wait' });
  await screen.press('L0');
  expect(screen.page()).toMatchObject({ back: undefined, buttons: [{ isDisabled: true }] });
  expect(screen.page().status).toContain('no longer be cancelled');
});

test('an unconfirmed outcome is a warning that outlasts a new request and a look at the history', async () => {
  const client = { getHistory: async () => ({ history: [], total: 0 }) };
  const screen = await startScreen({ submit: new Error('lost') }, { client });
  await screen.press('L0');
  while (screen.page().name === 'sending') await screen.wait(5000);
  await screen.wait();
  await screen.list(everyLevel(), everyLevel({ id: 'n2' }));
  await screen.press('Check your history');
  await screen.press('Back');
  expect(screen.page()).toMatchObject({ name: 'outcome', tone: 'warning', cards: [{ key: 'n1' }] });
  await screen.press('Close');
  expect(screen.page().name).toBe('requests');
});

test('a new request takes the place of a success', async () => {
  const screen = await startScreen();
  await screen.press('L0');
  await screen.list(everyLevel({ id: 'n2' }));
  expect([screen.page().name, screen.cardKeys()]).toEqual(['requests', ['n2']]);
});

test("a checkout shows one request, ignores another's attempt, and ends on its outcome", async () => {
  const notifications = [everyLevel({ id: 'other' }), everyLevel()];
  const screen = await startScreen({ notifications }, { notificationId: 'n1', client: {} });
  await screen.stepUp.updateNotification('other', 'L0');
  expect([screen.cardKeys(), screen.page().toolbar, screen.outcomes]).toEqual([['n1'], [], []]);
  await screen.press('L0');
  expect(screen.page()).toMatchObject({ tone: 'success', buttons: [] });
});

/** An engine that only shows the attempt that the test gives it, and records the calls for a method. */
async function startQuestion(options) {
  const { stepUp: real } = await startEngine();
  const [notification] = real.getSnapshot().notifications;
  let [snapshot, notify] = [{ ...real.getSnapshot(), watch: 'live' }];
  const stepUp = {
    ...real,
    watch: () => () => {},
    getSnapshot: () => snapshot,
    subscribe(listener) {
      notify = listener;
      return () => {};
    },
    answer: vi.fn(() => true),
    resendCode: vi.fn(),
    skipStep: vi.fn(),
  };
  const screen = await startScreen({}, { ...options, stepUp });
  async function show(parts) {
    const attempt = {
      notification,
      action: 'L2',
      state: 'customCheck',
      step: 'sms',
      canCancel: true,
      ...parts,
    };
    snapshot = { ...snapshot, attempt };
    notify();
    await screen.wait();
  }
  return { ...screen, stepUp, show };
}

test('a sent code takes autofill, keeps its page while it is checked, and offers a new code or another way', async () => {
  const { page, press, button, show, stepUp } = await startQuestion();
  const question = { name: 'sms', code: { isSent: true, canResend: true } };
  await show({ question });
  const { key, field } = page();
  expect(field).toMatchObject({ keypad: 'numeric', autocomplete: 'one-time-code', isSecret: false });
  await press('Confirm', '123 456');
  await show({});
  await press('Confirm', '999');
  expect(stepUp.answer.mock.calls).toEqual([['123456']]);
  expect([page().key, button('Send a new code').isDisabled]).toEqual([key, true]);
  await show({ question, retry: true, attemptsLeft: 1, canSkipStep: true });
  expect(page().field.error).toBe('Wrong code. Attempts left: 1');
  await press('Send a new code');
  await press('Use another way');
  expect([stepUp.resendCode.mock.calls.length, stepUp.skipStep.mock.calls.length]).toEqual([1, 1]);
});

test("a PIN is hidden, and a method's own question gets a text field that the host can label", async () => {
  const { page, show } = await startQuestion({ fields: { card: { label: 'Reader response' } } });
  await show({ question: { name: 'pin', code: { isSent: false, canResend: false } } });
  expect(page().field).toMatchObject({ isSecret: true, autocomplete: 'off' });
  await show({ question: { name: 'card' } });
  expect(page()).toMatchObject({ name: 'question', field: { label: 'Reader response', keypad: 'text' } });
});
