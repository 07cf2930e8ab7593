import { StepUpError } from 'stepup-engine';
import { buildNotification } from 'stepup-engine/testing';
import { describe, expect, test, vi } from 'vitest';
import { everyLevel, serverStart, wrongPassword } from '../support/engine.js';
import { codesOf, drain, startScreen } from './screen.js';

const capture = ['setIDVSelfieProcessStartConfirmation', true, false, 9];
const close = ['setIDVSelfieProcessStartConfirmation', false, false, 9];
const password = ['setPassword', 'right', 3];

/** Each moment before sending: its button, the call that leads on to it, and the adapter that is still busy. */
const moments = {
  'the password dialog': { action: 'L1', code: 9001 },
  'the password check': { action: 'L1', answer: password, busy: 'verify', code: 9001 },
  'the app’s own check': { action: 'L2', busy: 'authorize', code: 9001 },
  'the device prompt': { action: 'L3', busy: 'authenticate', code: 131 },
  'the consent': { action: 'L4', code: 9003 },
  'the capture': { action: 'L4', answer: capture, busy: 'capture', code: 9001 },
  'the liveness check': { action: 'L4', answer: capture, busy: 'validate', code: 9001 },
};
const selfieMoments = Object.keys(moments).filter((name) => moments[name].action === 'L4');

async function reach({ action, answer, busy }, options) {
  const screen = await startScreen(busy && { [busy]: 'wait' }, options);
  await screen.call('updateNotification', 'n1', action);
  if (answer) await screen.call(...answer);
  return {
    ...screen,
    endings: () => screen.events('onUpdateNotification').map((event) => codesOf(event)[1]),
    /** Lets the busy adapter pass after all, and resolves the answers that were sent. */
    async passLate() {
      screen.calls.find(({ name }) => name === busy)?.resolve();
      await drain();
      return screen.calls.filter(({ name }) => name === 'submit').map((call) => call.action.action);
    },
  };
}

describe('until sending begins', () => {
  test.each([
    ...selfieMoments.map((moment) => ['the close button', moment, close]),
    ...Object.keys(moments).map((moment) => ['cancel', moment, ['cancel']]),
  ])('%s ends %s, and the app hears it', async (_, moment, stop) => {
    const { call, endings, passLate } = await reach(moments[moment]);
    const accepted = await call(...stop);
    expect([await passLate(), accepted, endings()]).toEqual([[], 0, [moments[moment].code]]);
  });

  test.each(Object.keys(moments))('another button replaces %s', async (moment) => {
    const { call, endings, passLate } = await reach(moments[moment]);
    const accepted = await call('updateNotification', 'n1', 'L0');
    expect([await passLate(), accepted, endings()]).toEqual([['L0'], 0, [100]]);
  });

  test.each(Object.keys(moments).filter((name) => moments[name].busy))(
    'the same button joins %s',
    async (moment) => {
      const { action } = moments[moment];
      const { call, endings, passLate } = await reach(moments[moment]);
      expect(await call('updateNotification', 'n1', action)).toBe(0);
      expect([await passLate(), endings()]).toEqual([[action], [100]]);
    },
  );

  test.each([
    ['the liveness check', close],
    ['the device prompt', ['cancel']],
  ])('%s can be ended after a listing met a 401', async (moment, stop) => {
    const { call, adapters, endings, passLate } = await reach(moments[moment]);
    adapters.server.getNotifications = () =>
      Promise.reject(new StepUpError('invalid-reply', 'HTTP 401', { detail: 'unauthenticated' }));
    await call('getNotifications', 0, '', 1, '', '');
    const accepted = await call(...stop);
    expect([await passLate(), accepted, endings()]).toEqual([[], 0, [moments[moment].code]]);
  });

  test('a second press of the capture button is not told that the selfie failed', async () => {
    const { call, called, passLate } = await reach(moments['the capture']);
    expect([await call(...capture), await passLate()]).toEqual([0, ['L4']]);
    expect(called()).toEqual(['capture', 'validate', 'submit']);
  });

  test('the close button wins in the very tick of the tap and the consent', async () => {
    const { client, call, called } = await startScreen();
    client.updateNotification('n1', 'L4');
    client.setIDVSelfieProcessStartConfirmation(true, false, 9);
    expect([await call(...close), called()]).toEqual([0, ['capture']]);
  });

  test.each([
    [4, close, 9001],
    [0, ['cancel'], 9001],
    [3, ['cancel'], 131],
  ])('a level-%i tap that waits for its number is ended by %j', async (authlevel, stop, code) => {
    let type;
    const { call, events, calls, stepUp } = await startScreen(
      { notifications: [buildNotification({ id: 'n1', authlevel, numberDigits: 3 })] },
      { getNumber: () => new Promise((resolve) => (type = resolve)) },
    );
    await call('updateNotification', 'n1', 'YES');
    expect(await call(...stop)).toBe(0);
    type('042');
    await drain();
    expect([calls, stepUp.getSnapshot().attempt]).toEqual([[], undefined]);
    expect(events('onUpdateNotification').map(codesOf)).toEqual([[code, code]]);
  });
});

describe('once sending has begun', () => {
  const sending = { action: 'L4', answer: capture, busy: 'submit' };

  test.each([[close], [['cancel']]])('%j is too late, and the true ending follows', async (stop) => {
    const { call, endings, passLate } = await reach(sending);
    expect([await call(...stop), endings()]).toEqual([9110, []]);
    expect([await passLate(), endings()]).toEqual([['L4'], [100]]);
    expect([await call(...close), endings()]).toEqual([9110, [100]]);
  });

  test.each([
    [undefined, 'Your answer was already sent, so it can no longer be cancelled.'],
    [{ details: { 'already-sent': 'Schon gesendet.' } }, 'Schon gesendet.'],
  ])('the refusal is in words for the person (%#)', async (words, text) => {
    const { client } = await reach(sending, { words });
    const { error } = await new Promise((resolve) => client.cancel(resolve));
    expect(error.errorString).toBe(text);
  });

  test.each([
    ['L4', capture, close],
    ['L1', password, ['cancel']],
  ])('backing out of a second %s tap says that the first may be recorded', async (action, answer, stop) => {
    const { call, events, advance } = await startScreen({ submit: new Error('lost') });
    await call('updateNotification', 'n1', action);
    await call(...answer);
    for (const pause of [500, 1500]) await advance(pause);
    await call('updateNotification', 'n1', action);
    await call(...stop);
    expect(events('onUpdateNotification').map((event) => codesOf(event)[1])).toEqual([9000, 9000]);
  });
});

test('with nothing to end, cancel and the close button say so, and emit nothing', async () => {
  const { call, events } = await startScreen({ verify: wrongPassword });
  expect([await call('cancel'), await call(...close)]).toEqual([9105, 9105]);
  await call('updateNotification', 'n1', 'L1');
  expect([await call(...close), await call(...password)]).toEqual([9105, 0]);
  expect(events('onUpdateNotification')).toEqual([]);
});

describe('the selfie screen', () => {
  const refuse = (reason) => ({ ok: false, reason });

  test.each([
    ['declined', {}, close, 9003],
    ['mismatched', { validate: refuse('face-mismatch') }, capture, 9016],
    ['denied its camera', { capture: refuse('permission-denied') }, capture, 9014],
  ])('is told to leave when %s, and both of its buttons still answer', async (_, script, press, code) => {
    const onSelfieEnd = vi.fn();
    const { call, events, called } = await startScreen(script, { onSelfieEnd });
    await call('updateNotification', 'n1', 'L4');
    await call(...press);
    const [callsAtEnd, toldToLeave] = [called(), onSelfieEnd.mock.calls.length];

    expect([await call(...close), await call(...capture), called()]).toEqual([0, 0, callsAtEnd]);
    expect(events('onUpdateNotification').map(codesOf)).toEqual(Array(3).fill([code, code]));
    expect([toldToLeave, onSelfieEnd.mock.calls.length]).toEqual([1, 3]);
  });

  test.each([
    [60_000, 9017],
    [3_600_000, 9020],
  ])('unlocks the inbox behind it when nobody answers (%#)', async (lifetime, code) => {
    const notifications = [everyLevel({ expiresAt: serverStart + lifetime })];
    const { call, events, advance, called } = await startScreen({ notifications, serverTime: serverStart });
    await call('updateNotification', 'n1', 'L4');
    await advance(300_000);
    await drain();
    expect(events('onUpdateNotification').map(codesOf)).toEqual([[code, code]]);
    expect([await call(...capture), called()]).toEqual([0, []]);
  });

  test('is not told to leave for another level, or when a new tap takes it over', async () => {
    const onSelfieEnd = vi.fn();
    const { call } = await startScreen({ authenticate: refuse('not-verified') }, { onSelfieEnd });
    for (const action of ['L4', 'L4', 'L3']) await call('updateNotification', 'n1', action);
    expect([onSelfieEnd.mock.calls, await call(...close)]).toEqual([[], 9105]);
  });
});
