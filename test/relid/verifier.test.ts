import { generateKeyPairSync, sign } from 'node:crypto';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createRdnaClient } from 'stepup-engine/relid';
import { createVerifier } from 'stepup-verifier';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fixture } from '../support/engine.js';

const sample = { ...fixture('generateRVN-request-levels'), callback_url: undefined };

async function start(options = {}) {
  const sendPush = vi.fn();
  const verifier = await createVerifier({
    database: ':memory:',
    authenticateUser: () => sample.user_id,
    authenticateEnterprise: () => sample.enterprise_id,
    findUser: ({ userId }) => userId,
    approveEnrolment: () => true,
    sendPush,
    ...options,
  });
  onTestFinished(verifier.close);
  const fetch = (url, init) => verifier.fetch(new Request(url, init));
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const signer = { sign: async (text) => sign('sha256', Buffer.from(text), privateKey).toString('base64') };
  const client = createVerifierClient({
    url: 'http://localhost',
    fetch,
    ...(options.requireSignature && { signer }),
  });
  if (options.requireSignature) {
    const spki = publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
    await client.enrolKey({ approval: 'code', kind: 'software-key', publicKey: spki });
    // A key answers only requests that are younger than itself.
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  const rdna = createRdnaClient(createStepUp({ server: client.server }));
  return {
    sendPush,
    generate: async (body) =>
      (await fetch('http://localhost/generateRVN.htm', { method: 'POST', body })).json(),
    ask: (event, method, ...args) =>
      new Promise((resolve) => {
        rdna.addListener(event, ({ response }) => resolve(JSON.parse(response).pArgs.response.ResponseData));
        rdna[method](...args);
      }),
  };
}

test.each([true, false])(
  'odd text is shown safely and answered, and is_ds_verified is %s with no set-up',
  async (requireSignature) => {
    const { generate, ask, sendPush } = await start({ requireSignature });
    const text = { subject: 'Timber \ud83c', message: 'Pay Orla Joinery\u202e 9100 EUR' };
    const shown = { ...text, message: 'Pay Orla Joinery 9100 EUR' };
    await generate(JSON.stringify({ ...sample, notification_msg: text, msg: [{ lng: 'en', ...text }] }));
    await vi.waitFor(() => expect(sendPush.mock.calls).toMatchObject([[shown]]), 10_000);

    const { notifications } = await ask('onGetNotifications', 'getNotifications', 0, '', 1, '', '');
    expect(notifications).toMatchObject([{ body: [shown] }]);
    expect(
      await ask('onUpdateNotification', 'updateNotification', notifications[0].notification_uuid, 'STOP'),
    ).toMatchObject({ status_code: 100, is_ds_verified: requireSignature });
  },
  60_000,
);

test('the verifier names a number that it could not keep', async () => {
  const { generate } = await start();
  const body = JSON.stringify({ ...sample, controls: { id: 'ID' } }).replace('"ID"', '9007199254740993');
  expect(await generate(body)).toMatchObject({
    error_code: 3502,
    error_message: expect.stringContaining('controls.id: found 9007199254740993'),
  });
}, 60_000);
