// The real engine, client and verifier together.
import { createStepUp } from 'stepup-engine';
import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
import { allOf, anyOf, codeMethod } from 'stepup-engine/methods';
import { createManualClock } from 'stepup-engine/testing';
import { verifyReceipt } from 'stepup-verifier/client';
import { expect, onTestFinished, test } from 'vitest';
import { enrolDevice, frameOf } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { pin, startMethods } from '../support/methods.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { keysAt, receiptOf } from '../support/receipts.js';
import { advance, eventually } from '../support/start.js';

/** The shipped camera adapter, in front of a person who does what is asked. */
function useCamera(client) {
  const camera = { requestCameraPermissionsAsync: async () => ({ granted: true }) };
  const adapter = createExpoCameraAdapter({ client, camera, File: class {}, stepMs: 100 });
  const view = {
    async takePictureAsync() {
      const pose = adapter.getSnapshot().preview.instruction.replace('look-', '');
      return { uri: 'data:,', base64: Buffer.from(frameOf('ann', pose)).toString('base64') };
    },
    async pausePreview() {},
  };
  adapter.subscribe(({ preview }) => {
    preview?.props.ref(view);
    preview?.props.onCameraReady();
  });
  return adapter;
}

async function begin({ button = {}, clock = undefined, createMethods = (methods) => methods } = {}) {
  const rig = await startMethods(await newDatabase(), { requireSignature: true });
  const { client } = phoneAt(rig.url, await enrolAll(rig.ann));
  const device = await enrolDevice(client);
  const { id, number } = await rig.ask(button);
  const stepUp = createStepUp({
    clock,
    server: client.server,
    password: client.password,
    device: { authenticate: device.authenticate },
    selfie: useCamera(client),
    methods: createMethods({
      pin: codeMethod(client.method('pin')),
      sms: codeMethod(client.method('sms')),
      strong: allOf('password', 'device'),
      handy: anyOf('device', 'password'),
      face: allOf('pin', 'selfie'),
    }),
  });
  onTestFinished(stepUp.dispose);
  stepUp.on('getPassword', () => stepUp.setPassword(password));
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  await stepUp.getNotifications();
  const expectAttempt = (attempt) =>
    eventually(() => expect(stepUp.getSnapshot().attempt).toMatchObject(attempt));
  return {
    ...rig,
    id,
    number,
    device,
    stepUp,
    expectAttempt,
    tap: (action, typed = number) => stepUp.updateNotification(id, action, { number: typed }),
    async type(code, attempt = {}) {
      await expectAttempt({ question: { code: {} }, ...attempt });
      expect(stepUp.answer(code)).toBe(true);
    },
    listSteps: async () => (await rig.bank.status(id)).steps.map(({ name }) => name),
  };
}

test('a PIN is asked for again, locks at the third wrong one, and passes once it is unlocked', async () => {
  const { tap, type, verifier, ask, stepUp } = await begin();
  const first = tap('pin');
  for (const attemptsLeft of [3, 2, 1]) await type('wrong', { attemptsLeft });
  expect(await first).toMatchObject({
    status: 'failed',
    reason: 'attempts-exhausted',
    detail: 'last-wrong-code',
  });
  // The engine remembers that request's lock itself, so only a new request reaches the verifier.
  async function tapNewRequest() {
    const { id } = await ask();
    await stepUp.getNotifications();
    return stepUp.updateNotification(id, 'pin');
  }
  expect(await tapNewRequest()).toMatchObject({ status: 'failed', detail: 'code-locked' });
  await verifier.unlock('ann');
  const last = tapNewRequest();
  await type(pin);
  expect(await last).toMatchObject({ status: 'submitted' });
});

test('a one-time code can be sent again after the gap', async () => {
  const clock = createManualClock();
  const { tap, type, stepUp, inbox, expectAttempt } = await begin({ clock });
  const outcome = tap('sms');
  await expectAttempt({ question: { code: { isSent: true, canResend: false } } });
  advance(30_000);
  await clock.advance(30_000);
  await expectAttempt({ question: { code: { canResend: true } } });
  expect(stepUp.resendCode()).toBe(true);
  await eventually(() => expect(inbox).toHaveLength(2));
  await type(inbox[0]);
  await type(inbox[1], { attemptsLeft: 2, retry: true });
  expect(await outcome).toMatchObject({ status: 'submitted' });
});

test('allOf passes with a password, a device key, a signer and the number', async () => {
  const { tap, number, bank, id, url } = await begin({ button: { match_number: true } });
  expect(await tap('strong', `${number}0`)).toMatchObject({ status: 'failed', detail: 'wrong-number' });
  expect(await tap('strong')).toMatchObject({ status: 'submitted' });
  expect(await verifyReceipt(await receiptOf(bank, id), await keysAt(url))).toMatchObject({
    isDeviceSigned: true,
    answer: { method: 'strong', number_matched: true },
    evidence: { steps: [{ name: 'password' }, { name: 'device', device: { kind: 'device-key' } }] },
  });
});

test.each([
  [false, 'device'],
  [true, 'password'],
])('anyOf, where the key is revoked (%s), passes with the %s', async (isRevoked, step) => {
  const { tap, verifier, device, listSteps } = await begin();
  if (isRevoked) await verifier.revokeCredential('ann', device.id);
  expect(await tap('handy')).toMatchObject({ status: 'submitted' });
  expect(await listSteps()).toEqual([step]);
});

test('a selfie step passes with a shipped camera adapter', async () => {
  const { tap, type, listSteps } = await begin();
  const outcome = tap('face');
  await type(pin);
  expect(await outcome).toMatchObject({ status: 'submitted' });
  expect(await listSteps()).toEqual(['pin', 'selfie']);
});

test('an app that defines a method more weakly is refused', async () => {
  const createMethods = (methods) => ({ ...methods, strong: anyOf('password', 'device') });
  const { tap, id, expectUnanswered } = await begin({ createMethods });
  expect(await tap('strong')).toMatchObject({ status: 'failed', detail: 'invalid-proof' });
  await expectUnanswered(id);
});
