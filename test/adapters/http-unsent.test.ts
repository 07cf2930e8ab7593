// An answer that never left the device is not in doubt, whatever held it back.
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

const notification = {
  notification_uuid: 'pay-1',
  body: [{ lng: 'English', subject: 'Payment', message: 'Send 840 EUR?' }],
  actions: [
    { label: 'Stop', action: 'STOP', authlevel: 0 },
    { label: 'Pay', action: 'PAY', authlevel: 1 },
  ],
};
const never = () => new Promise(() => {});

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

/** Taps a button, and lets two minutes pass. The stand-in verifier takes whatever has the signature that it needs. */
async function tap(
  action,
  options,
  { requireSignature = true, timeouts = undefined, isReplyLost = false } = {},
) {
  const sent = [];
  const fetch = async (_, init) => {
    const body = JSON.parse(init.body);
    sent.push(body);
    if (isReplyLost) throw new TypeError('Network request failed');
    const isRefused = requireSignature && !body.requestSignature;
    const reply = isRefused
      ? { ok: false, reason: 'unsupported', detail: 'signature-required' }
      : { ok: true, proof: 'proof', notification_uuid: 'pay-1' };
    return { status: isRefused ? 403 : 200, text: async () => JSON.stringify(reply) };
  };
  const client = createVerifierClient({ url: '/stepup', fetch, ...options });
  const stepUp = createStepUp({
    server: { ...client.server, getNotifications: async () => ({ notifications: [notification] }) },
    password: client.password,
    timeouts,
  });
  stepUp.on('getPassword', () => stepUp.setPassword('secret'));
  await stepUp.getNotifications();
  const outcome = stepUp.updateNotification('pay-1', action);
  await vi.advanceTimersByTimeAsync(120_000);
  return { outcome: await outcome, sent };
}

test.each(['STOP', 'PAY'])('a signer that never answers fails %s, and is named', async (action) => {
  const { outcome } = await tap(action, { signer: { sign: never } });
  expect(outcome).toMatchObject({ status: 'failed', detail: 'signer-failed' });
  expect(vi.getTimerCount()).toBe(0);
});

test('a silent signer is waited for once in a tap that needs no signature', async () => {
  const sign = vi.fn(never);
  const { outcome } = await tap('PAY', { signer: { sign } }, { requireSignature: false });
  expect([outcome.status, sign.mock.calls.length]).toEqual(['submitted', 1]);
});

test('a signature that comes after the engine gave up sends nothing', async () => {
  const sign = () => new Promise((resolve) => setTimeout(resolve, 5000, 'c2lnbmF0dXJl'));
  const { outcome, sent } = await tap('STOP', { signer: { sign } }, { timeouts: { network: 1000 } });
  expect([outcome, sent]).toMatchObject([{ status: 'failed', detail: 'signer-failed' }, []]);
});

test.each([
  ['never come', never],
  ['come too late', () => new Promise((resolve) => setTimeout(resolve, 40_000, {}))],
  ['throw', () => Promise.reject(new Error('The token could not be renewed.'))],
])('headers that %s fail the tap, and are named', async (_, headers) => {
  const { outcome, sent } = await tap('STOP', { headers }, { requireSignature: false });
  expect([outcome, sent]).toMatchObject([{ status: 'failed', detail: 'headers-failed' }, []]);
});

test('headers that throw once are asked for again', async () => {
  const headers = vi.fn().mockRejectedValueOnce(new Error()).mockResolvedValue({});
  const { outcome } = await tap('STOP', { headers }, { requireSignature: false });
  expect(outcome.status).toBe('submitted');
});

test('once a send has left, headers that fail leave the answer in doubt', async () => {
  const headers = vi.fn().mockResolvedValueOnce({}).mockImplementation(never);
  const { outcome } = await tap('STOP', { headers }, { isReplyLost: true });
  expect(outcome.status).toBe('unconfirmed');
});
