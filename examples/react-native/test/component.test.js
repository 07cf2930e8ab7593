import { fireEvent, render, screen, waitFor } from '@testing-library/react-native/pure';
import { StrictMode } from 'react';
import { AccessibilityInfo, AppState, BackHandler, Button, StyleSheet } from 'react-native';
import { createStepUp } from 'stepup-engine';
import { arabic } from 'stepup-engine/languages/ar';
import { codeMethod } from 'stepup-engine/methods';
import { StepUpApprovals } from 'stepup-engine/react-native';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { press, see, type } from './support/person';

const readStyle = ({ props }) => StyleSheet.flatten(props.style);
const eventually = (check) => waitFor(check, { timeout: 30_000 });

function mount(props) {
  const draw = (changes) => (
    <StrictMode>
      <StepUpApprovals tapGuardMs={0} {...props} {...changes} />
    </StrictMode>
  );
  const { rerender } = render(draw());
  return (changes) => rerender(draw(changes));
}

/** The component on an engine of the app's own, whose adapters are scripted. */
function mountOnEngine(notifications, props, options) {
  const { adapters, calls } = createScriptedAdapters({ notifications });
  const stepUp = createStepUp({ ...adapters, ...options });
  return { stepUp, calls, update: mount({ stepUp, ...props }) };
}

/** A verifier that lists one level-1 request, whose subject names the bearer, and holds each watch open. */
function fakeVerifier() {
  const requests = [];
  async function fetch(url, { headers, signal }) {
    const user = headers.get('authorization');
    requests.push({ url, user, signal });
    if (/[?&]wait/.test(url) || !url.includes('/notifications')) return new Promise(() => {});
    const notification = buildNotification({ id: 'pay', authlevel: 1 });
    notification.body[0].subject = `For ${user}`;
    const list = { ok: true, notifications: [notification], total: 1, serverTime: Date.now() };
    return { status: 200, ok: true, text: async () => JSON.stringify(list) };
  }
  return {
    requests,
    props: { url: 'http://127.0.0.1', account: 'ann', headers: { authorization: 'ann' }, fetch },
  };
}

/** Returns a function that calls the listeners that the component has on this module now. */
function listenTo(module) {
  const listeners = new Set();
  jest.spyOn(module, 'addEventListener').mockImplementation((_, listener) => {
    listeners.add(listener);
    return { remove: () => listeners.delete(listener) };
  });
  return () => [...listeners].some((listener) => listener());
}

test('a change of account ends the prompt and every call, and shows nothing of the former account', async () => {
  const { requests, props } = fakeVerifier();
  const update = mount(props);
  await press('Approve');
  await type('Password', 'corr');
  const former = requests.splice(0);
  update({ account: 'bob', headers: { authorization: 'bob' } });
  expect([screen.queryByText('For ann'), screen.queryByLabelText('Password')]).toEqual([null, null]);
  await see('For bob');
  expect(former.filter(({ url }) => url.includes('set-up')).map(({ signal }) => signal.aborted)).toEqual([
    true,
  ]);
  expect(requests.filter(({ user }) => user !== 'bob')).toEqual([]);
  await press('Approve');
  expect((await screen.findByLabelText('Password')).props.value).toBe('');
});

test('a new render with a renewed token keeps the prompt, and the next call carries that token', async () => {
  const { requests, props } = fakeVerifier();
  const update = mount(props);
  await press('Approve');
  await type('Password', 'correct horse');
  update({ headers: { authorization: 'renewed' } });
  fireEvent(screen.getByLabelText('Password'), 'submitEditing');
  await eventually(() =>
    expect(requests.find(({ url }) => url.endsWith('password-proof')).user).toBe('renewed'),
  );
});

test.each([
  ['url', { url: '/stepup' }],
  ['account', { account: '' }],
  ['methods.pin', { methods: { pin: {} } }],
])('a wrong %s is told to the person and to the developer', async (name, mistake) => {
  const onError = jest.fn();
  mount({ ...fakeVerifier().props, ...mistake, onError });
  await see('Requests cannot be shown');
  expect(onError.mock.lastCall[0]).toMatchObject({
    code: 'invalid-options',
    message: expect.stringContaining(name),
  });
});

test("unmounting ends the watch and the prompt, and leaves the app's engine usable", async () => {
  const { stepUp } = mountOnEngine([buildNotification({ authlevel: 1 })]);
  await press('Approve');
  await see('Enter your password');
  screen.unmount();
  await eventually(() => expect(stepUp.getSnapshot().outcome).toMatchObject({ status: 'cancelled' }));
  expect(stepUp.getSnapshot().watch).toBeUndefined();
  expect((await stepUp.getNotifications()).notifications).toHaveLength(1);
});

test('the watch stops in the background, but not under a Face ID prompt', async () => {
  const changeState = listenTo(AppState);
  const { stepUp } = mountOnEngine([buildNotification()]);
  await see('Approve');
  for (const [state, watch] of [
    ['inactive', 'live'],
    ['background', undefined],
    ['active', 'live'],
  ]) {
    AppState.currentState = state;
    changeState();
    await eventually(() => expect(stepUp.getSnapshot().watch).toBe(watch));
  }
});

test("Android's back button closes a prompt, and is the app's own on the list or out of sight", async () => {
  const goBack = listenTo(BackHandler);
  const onOutcome = jest.fn();
  const { update } = mountOnEngine([buildNotification({ authlevel: 1 })], { onOutcome });
  await see('Approve');
  expect(goBack()).toBe(false);
  await press('Approve');
  await see('Enter your password');
  update({ isActive: false });
  expect(goBack()).toBe(false);
  update({ isActive: true });
  expect(goBack()).toBe(true);
  await eventually(() => expect(onOutcome.mock.calls).toMatchObject([[{ reason: 'user-cancelled' }]]));
});

test('the back button cannot leave while an answer is being sent', async () => {
  const goBack = listenTo(BackHandler);
  const { adapters } = createScriptedAdapters({ notifications: [buildNotification({ authlevel: 0 })] });
  const stepUp = createStepUp({ server: { ...adapters.server, submit: () => new Promise(() => {}) } });
  mount({ stepUp });
  await press('Approve');
  await see('Sending your answer. It can no longer be cancelled.');
  await eventually(() => expect(goBack()).toBe(true));
  expect(stepUp.getSnapshot().attempt.state).toBe('submitting');
  stepUp.dispose();
});

test('a double tap answers one request, and not also the one that takes its place', async () => {
  const notifications = ['first', 'second'].map((id) => buildNotification({ id, authlevel: 0 }));
  // The guard is long, so that a slow machine cannot outlast it.
  const { stepUp, calls } = mountOnEngine(notifications, { tapGuardMs: 2000 });
  await press('Approve');
  await press('Close');
  await see('Requests');
  fireEvent.press(screen.getAllByRole('button', { name: 'Approve', disabled: true })[0]);
  expect(stepUp.getSnapshot().attempt).toBeUndefined();
  expect(calls.filter(({ name }) => name === 'submit')).toHaveLength(1);
});

test("an app draws a method's question itself, and keeps drawing it after a wrong entry", async () => {
  const verify = async ({ code }) => (code === '77' ? { ok: true } : { ok: false, reason: 'wrong-password' });
  const notification = buildNotification({ authlevel: 2 });
  notification.actions[0].authenticator = 'pin';
  const renderQuestion = ({ name, text, onChangeText }) => (
    <Button title="7" accessibilityLabel={`7 of ${name}`} onPress={() => onChangeText(`${text}7`)} />
  );
  mountOnEngine([notification], { renderQuestion }, { methods: { pin: codeMethod({ verify }) } });
  for (const label of ['Approve', '7 of pin', 'Confirm']) await press(label);
  await see(/^Wrong code/);
  expect(screen.queryByLabelText('Code')).toBeNull();
  for (const label of ['7 of pin', '7 of pin', 'Confirm']) await press(label);
  await see('Answer recorded');
});

test('one request is shown alone', async () => {
  const notifications = ['first', 'second'].map((id) => buildNotification({ id, authlevel: 0 }));
  const onOutcome = jest.fn();
  mountOnEngine(notifications, { request: 'second', onOutcome });
  await see('Approve');
  expect(screen.getAllByRole('button', { name: 'Approve' })).toHaveLength(1);
  await press('Approve');
  await see('Answer recorded');
  expect(onOutcome.mock.calls).toMatchObject([[{ notificationId: 'second', status: 'submitted' }]]);
});

test('a pack, a text and a theme apply to an open prompt', async () => {
  const { update } = mountOnEngine([buildNotification({ authlevel: 1 })]);
  await press('Approve');
  await type('Password', 'corr');
  update({
    pack: arabic,
    texts: { confirm: 'Go' },
    colorScheme: 'dark',
    theme: { dark: { accent: 'gold' } },
  });
  expect((await screen.findByLabelText(arabic.texts.password)).props.value).toBe('corr');
  expect(readStyle(screen.getByRole('button', { name: 'Go' }))).toMatchObject({ backgroundColor: 'gold' });
  expect(readStyle(screen.root)).toMatchObject({ direction: 'rtl' });
});

test('texts that are written inline do not guard the buttons again at each render', async () => {
  const { update } = mountOnEngine([buildNotification()], { tapGuardMs: 200, texts: { close: 'OK' } });
  const findReady = () => screen.getByRole('button', { name: 'Approve', disabled: false });
  await eventually(findReady);
  update({ texts: { close: 'OK' } });
  expect(findReady()).toBeTruthy();
});

test('of 1,000 requests only the first are drawn, and a screen reader hears how many wait', async () => {
  mountOnEngine(Array.from({ length: 1000 }, (_, index) => buildNotification({ id: `n${index}` })));
  await see('Approve');
  expect(screen.getAllByText('Approve').length).toBeLessThan(50);
  const { announceForAccessibilityWithOptions: announce, sendAccessibilityEvent } = AccessibilityInfo;
  await eventually(() => expect(announce).toHaveBeenCalledWith('Requests waiting: 1000', { queue: true }));
  expect(sendAccessibilityEvent.mock.lastCall).toMatchObject([{ props: { children: 'Requests' } }, 'focus']);
});
