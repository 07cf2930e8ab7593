import { Webhook } from 'standardwebhooks';
import { expect, test, vi } from 'vitest';
import { isLoopback, requestWith, webhookSecret } from '../support/host.js';
import { receiver, start } from '../support/start.js';

const startWith = (changes) =>
  start(undefined, {
    callbacks: { origins: isLoopback, secret: webhookSecret, retryDelaysMs: [], ...changes },
  });

async function callBack({ verifier, bank, ann }, callback_url) {
  const id = await bank.create({ callback_url });
  await ann.answer(id, 'STOP');
  await verifier.flush();
  return (await bank.status(id)).callback_status;
}

test("a callback leaves through the host's fetch alone, signed", async () => {
  const [direct, gateway] = [await receiver(), await receiver()];
  const send = vi.fn((_url, init) => fetch(gateway.url, init));
  expect(await callBack(await startWith({ fetch: send }), direct.url)).toBe('DELIVERED');
  expect(send).toHaveBeenCalledExactlyOnceWith(direct.url, expect.objectContaining({ redirect: 'manual' }));
  const [{ body, headers }] = gateway.received;
  expect(new Webhook(webhookSecret).verify(body, headers)).toMatchObject({ action_response: 'STOP' });
  expect(direct.received).toEqual([]);
});

test('it is not called for an origin that is no longer listed', async () => {
  const { url: callback_url } = await receiver();
  const [send, origins] = [vi.fn(), vi.fn(() => false).mockReturnValueOnce(true)];
  const rig = await startWith({ fetch: send, origins });
  expect(await callBack(rig, callback_url)).toBe('FAILED');
  expect(await rig.bank.generate(requestWith({ callback_url }))).toMatchObject({ http: 400 });
  expect(send).not.toHaveBeenCalled();
});

test.each([
  [
    'follows a redirect',
    (url, init) => fetch(url, { ...init, redirect: 'follow' }),
    'callbacks.fetch followed a redirect',
  ],
  ['returns nothing', () => {}, 'callbacks.fetch gave no response'],
  ['throws', () => Promise.reject(new TypeError('No route to the proxy user:hush')), 'TypeError'],
  ['ignores the signal and hangs', () => new Promise(() => {}), 'TimeoutError', 20],
])('a try fails where it %s', async (_name, send, error, timeoutMs = 10_000) => {
  const elsewhere = await receiver();
  const { url } = await receiver((response) => response.writeHead(307, { location: elsewhere.url }).end());
  const rig = await startWith({ fetch: send, timeoutMs });
  expect(await callBack(rig, url)).toBe('FAILED');
  expect(rig.logs).toContainEqual(expect.objectContaining({ event: 'callback-abandoned', error }));
});

test('a fetch that is no function is refused at the start', async () => {
  await expect(startWith({ fetch: 'proxy' })).rejects.toThrow('options.callbacks.fetch: expected a function');
});
