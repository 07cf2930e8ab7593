import { createExpoAdapter } from 'stepup-engine/adapters/expo';
import { expect, test, vi } from 'vitest';
import { coded, engineWith, tapLevel3 } from '../support/tap-level3.js';

const adapterFor = (authenticateAsync, options = {}) =>
  createExpoAdapter({ localAuthentication: { authenticateAsync }, ...options });

test.each([{ success: true }, { success: true, error: null, warning: null }])(
  'a pass is submitted, with no proof: %j',
  async (result) => {
    const { ending, calls } = await tapLevel3(adapterFor(async () => result));
    expect(ending).toBe('submitted');
    expect(calls).toMatchObject([{ name: 'submit', proof: undefined }]);
  },
);

test.each([
  ['user_cancel', 'user-cancelled'],
  ['user_fallback', 'user-cancelled'],
  ['app_cancel', 'system-cancelled'],
  ['system_cancel', 'system-cancelled'],
  ['authentication_failed', 'not-verified'],
  ['unable_to_process', 'not-verified'],
  ['lockout', 'locked-out'],
  ['not_enrolled', 'not-enrolled'],
  ['passcode_not_set', 'not-enrolled'],
  ['not_available', 'unsupported'],
  ['missing_usage_description', 'unsupported'],
  ['timeout', 'timeout'],
  ['invalid_context', 'adapter-error'],
  ['no_space', 'adapter-error'],
  ['unknown', 'adapter-error'],
  ['unknown: -1004, User interaction required.', 'adapter-error'],
])('%s ends as %s, and nothing else is asked or sent', async (error, ending) => {
  const adapter = adapterFor(async () => ({ success: false, error }));
  expect(await tapLevel3(adapter)).toEqual({ ending, calls: [], errors: [] });
});

test.each([
  undefined,
  true,
  {},
  { success: 'true' },
  { success: false },
  { success: true, error: 'lockout' },
  { success: false, error: 'constructor' },
  { success: false, error: 'added_next_year' },
])('an unknown result fails closed, and onError hears why: %j', async (result) => {
  expect(await tapLevel3(adapterFor(async () => result))).toMatchObject({
    ending: 'adapter-error',
    calls: [],
    errors: [{ code: 'invalid-reply', message: expect.stringContaining('authenticateAsync') }],
  });
});

test.each([
  [{ error: 'passcode_not_set' }, 'no-screen-lock'],
  [{ error: 'not_enrolled' }, 'no-biometrics'],
  [{ error: 'not_enrolled', warning: 'KeyguardManager#isDeviceSecure() returned false' }, 'no-screen-lock'],
])('%j names the setting that is missing: %s', async (result, detail) => {
  const { tap } = await engineWith(adapterFor(async () => ({ success: false, ...result })));
  expect(await tap()).toMatchObject({ reason: 'not-enrolled', detail });
});

test('the web build is unsupported, and any other rejection is an adapter error', async () => {
  const rejecting = (code) => adapterFor(() => Promise.reject(coded(code)));
  expect((await tapLevel3(rejecting('ERR_UNAVAILABLE'))).ending).toBe('unsupported');
  expect(await tapLevel3(rejecting('ERR_MISSING_ACTIVITY'))).toMatchObject({
    ending: 'adapter-error',
    errors: [{ code: 'ERR_MISSING_ACTIVITY' }],
  });
});

test("the prompt opens in the tap's tick and shows the request, unless the host words it", async () => {
  const authenticateAsync = vi.fn(async () => ({ success: true }));
  void (await engineWith(adapterFor(authenticateAsync), { message: 'Pay 5 EUR?' })).tap();
  expect(authenticateAsync).toHaveBeenLastCalledWith({ promptMessage: 'Pay 5 EUR?' });

  const prompt = ({ action }) => ({ promptMessage: `Confirm ${action.label}`, cancelLabel: 'Back' });
  await tapLevel3(adapterFor(authenticateAsync, { prompt }));
  expect(authenticateAsync).toHaveBeenLastCalledWith({
    promptMessage: 'Confirm Approve',
    cancelLabel: 'Back',
  });
});

test('a cancel dismisses the open prompt, also where dismissing throws as on iOS', async () => {
  const cancelAuthenticate = vi.fn(() => Promise.reject(coded('ERR_UNAVAILABLE')));
  const localAuthentication = { authenticateAsync: () => new Promise(() => {}), cancelAuthenticate };
  const { stepUp, tap, errors } = await engineWith(createExpoAdapter({ localAuthentication }));
  const outcome = tap();
  stepUp.cancel();
  expect(await outcome).toMatchObject({ reason: 'user-cancelled' });
  expect(cancelAuthenticate).toHaveBeenCalledOnce();
  expect(errors).toEqual([]);
});

test("a prompt that was answered is not dismissed: that could close another of the app's prompts", async () => {
  const cancelAuthenticate = vi.fn();
  const localAuthentication = { authenticateAsync: async () => ({ success: true }), cancelAuthenticate };
  await tapLevel3(createExpoAdapter({ localAuthentication }));
  expect(cancelAuthenticate).not.toHaveBeenCalled();
});

test('a missing module is refused at start-up, by name', () => {
  expect(() => createExpoAdapter({})).toThrow(/localAuthentication.authenticateAsync: found nothing; pass/);
});
