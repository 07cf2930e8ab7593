import { createCapacitorAdapter } from 'stepup-engine/adapters/capacitor';
import { expect, test, vi } from 'vitest';
import { coded, engineWith, tapLevel3 } from '../support/tap-level3.js';

const adapterFor = (authenticate, options = {}) =>
  createCapacitorAdapter({
    biometricAuth: { authenticate },
    capacitor: { isNativePlatform: () => true },
    ...options,
  });

test('a pass is submitted, with no proof', async () => {
  const { ending, calls } = await tapLevel3(adapterFor(async () => {}));
  expect(ending).toBe('submitted');
  expect(calls).toMatchObject([{ name: 'submit', proof: undefined }]);
});

test.each([
  ['userCancel', 'user-cancelled'],
  ['userFallback', 'user-cancelled'],
  ['appCancel', 'system-cancelled'],
  ['systemCancel', 'system-cancelled'],
  ['notInteractive', 'system-cancelled'],
  ['authenticationFailed', 'not-verified'],
  ['biometryLockout', 'locked-out'],
  ['biometryNotEnrolled', 'not-enrolled'],
  ['passcodeNotSet', 'not-enrolled'],
  ['noDeviceCredential', 'not-enrolled'],
  ['biometryNotAvailable', 'unsupported'],
  ['UNIMPLEMENTED', 'unsupported'],
  ['UNAVAILABLE', 'unsupported'],
  ['invalidContext', 'adapter-error'],
])('%s ends as %s, and nothing else is asked or sent', async (code, ending) => {
  const adapter = adapterFor(() => Promise.reject(coded(code)));
  expect(await tapLevel3(adapter)).toEqual({ ending, calls: [], errors: [] });
});

test.each([
  ['biometryNotEnrolled', 'no-biometrics'],
  ['passcodeNotSet', 'no-screen-lock'],
  ['noDeviceCredential', 'no-screen-lock'],
])('%s names the setting that is missing: %s', async (code, detail) => {
  const { tap } = await engineWith(adapterFor(() => Promise.reject(coded(code))));
  expect(await tap()).toMatchObject({ reason: 'not-enrolled', detail });
});

test.each([undefined, '', 'toString', 'addedNextYear'])(
  'an error with the code %j fails closed, and onError hears it',
  async (code) => {
    const error = coded(code);
    const adapter = adapterFor(() => Promise.reject(error));
    expect(await tapLevel3(adapter)).toEqual({ ending: 'adapter-error', calls: [], errors: [error] });
  },
);

test.each([false, null, { success: false }])('a module that resolves %j does not pass', async (result) => {
  expect(await tapLevel3(adapterFor(async () => result))).toMatchObject({
    ending: 'adapter-error',
    calls: [],
  });
});

test('the web simulation is never opened, and never counts', async () => {
  const authenticate = vi.fn(async () => {});
  const adapter = adapterFor(authenticate, { capacitor: { isNativePlatform: () => false } });
  expect((await tapLevel3(adapter)).ending).toBe('unsupported');
  expect(authenticate).not.toHaveBeenCalled();
});

test("the prompt opens in the tap's tick, shows the request and allows the screen lock", async () => {
  const authenticate = vi.fn(async () => {});
  const adapter = adapterFor(authenticate, { prompt: () => ({ cancelTitle: 'Back' }) });
  void (await engineWith(adapter, { subject: ' ', message: 'Pay 5 EUR?' })).tap();
  expect(authenticate).toHaveBeenCalledExactlyOnceWith({
    androidTitle: 'Approve',
    reason: 'Pay 5 EUR?',
    allowDeviceCredential: true,
    androidBiometryStrength: 1,
    cancelTitle: 'Back',
  });
});

test('leaving out the platform check is refused at start-up, by name', () => {
  expect(() => adapterFor(async () => {}, { capacitor: undefined })).toThrow(/pass Capacitor from/);
});
