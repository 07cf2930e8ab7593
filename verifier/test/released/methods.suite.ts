// Each release's own code fails closed on a method.
import { validateRequest } from 'stepup-engine';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { describe, expect, test } from 'vitest';
import { newDatabase } from '../support/databases.js';
import { origin, password, paymentWith } from './host.js';
import { loadRelease, releases } from './load-release.js';
import { createPhone } from './phone.js';
import { serve } from './serve.js';

const methods = { pin: { verify: () => true }, strong: { allOf: ['password', 'pin'] } };
const withMethod = { actions: [{ label: 'Pay', action: 'L2', authlevel: 2, authenticator: 'strong' }] };
const parsed = validateRequest(paymentWith(withMethod), { methods: ['strong'] }).value;
const bankAt = ({ fetch }) =>
  createEnterpriseClient({ url: origin, headers: { 'x-enterprise': 'bank' }, fetch });

async function expectAppToRefuse(release, { fetch }, id) {
  const phone = createPhone(await loadRelease(release), fetch);
  expect(await phone.stepUp.getNotifications()).toMatchObject({
    notifications: [],
    invalid: [{ errors: [{ code: 'unknown-authenticator' }] }],
  });
  await expect(phone.tap(id, 2)).rejects.toMatchObject({ code: expect.stringMatching(/-notification$/) });
}

describe.each(releases)('%s', (release) => {
  test('as an app, offers no button of a request with a method', async () => {
    const today = await serve('today', { database: (await newDatabase()).location, methods });
    await expectAppToRefuse(release, today, await today.create(withMethod));
  });

  test('as a verifier, refuses a request with a method, also a parsed one from our client', async () => {
    const old = await serve(release, { database: (await newDatabase()).location });
    expect(await old.bank('/generateRVN.htm', paymentWith(withMethod))).toMatchObject({ error_code: 3502 });
    await expect(bankAt(old).request(parsed)).rejects.toMatchObject({ errorCode: 3502 });
    const withNone = { ...parsed, actions: [{ ...parsed.actions[0], authenticator: 'None' }] };
    await expect(bankAt(old).request(withNone)).rejects.toMatchObject({ errorCode: 3502 });
  });

  test.each([
    ['no verifyCustom', undefined],
    ['a verifyCustom that passes anything', () => true],
  ])(
    "with %s, on a database that it shares, records no answer to a method's button",
    async (_, verifyCustom) => {
      const { location: database } = await newDatabase();
      const old = await serve(release, { database, verifyCustom });
      const today = await serve('today', { database, methods });
      const id = await today.create(withMethod);
      const post = (instance, step, body) =>
        instance.user('ann')(`/device/notifications/${id}/${step}`, {
          action: 'L2',
          idempotencyKey: 'key',
          ...body,
        });

      const first = (await post(today, 'password-proof', { password })).proof;
      const all = {
        password: first,
        pin: (await post(today, 'code-proof', { method: 'pin', code: '1' })).proof,
      };
      for (const proof of [undefined, { pin: '1234' }, first, all])
        expect(await post(old, 'answer', { proof })).toMatchObject({ ok: false, detail: 'invalid-proof' });
      expect(await post(old, 'password-proof', { password })).toMatchObject({ detail: 'wrong-method' });
      expect(await today.status(id)).toMatchObject({ status: 'ACTIVE' });

      for (const app of releases) await expectAppToRefuse(app, old, id);
      const { notifications } = await createPhone(
        await loadRelease('today'),
        old.fetch,
      ).stepUp.getNotifications();
      expect(notifications[0].actions).toMatchObject([{ authlevel: 2, method: 'strong' }]);
      expect(await post(today, 'answer', { proof: all })).toMatchObject({ ok: true });
    },
  );
});

test("a parsed request keeps its method at today's verifier, or is refused where that has none", async () => {
  const today = await serve('today', { database: (await newDatabase()).location, methods });
  await bankAt(today).request(parsed);
  await today.bank('/generateRVN.htm', parsed);
  const { notifications } = await today.user('ann')('/device/notifications');
  expect(notifications.map(({ actions }) => actions[0].authenticator)).toEqual(['strong', 'strong']);
  await expect(bankAt(await serve('today')).request(parsed)).rejects.toMatchObject({ errorCode: 3502 });
});
