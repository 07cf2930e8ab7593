import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { enterpriseAt, userAt } from '../support/callers.js';
import { newDatabase } from '../support/databases.js';
import { requestWith } from '../support/host.js';
import { advance, eventually, start } from '../support/start.js';

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../../../test/fixtures/${name}.json`, import.meta.url)));

test("a status record has REL-ID's fields, before and after the answer", async () => {
  const { bank, ann } = await start(await newDatabase());
  const id = await bank.create({ expires_in: 300 });
  const before = await bank.status(id);
  const { client_ip_address: _, ...sample } = fixture('getRVNStatus-updated');
  expect(Object.keys(before)).toEqual(expect.arrayContaining(Object.keys(sample)));
  expect(before).toMatchObject({
    msg_id: 'pay-1',
    user_id: 'ann',
    status: 'ACTIVE',
    action_response: 'NONE',
    delivery_status: 'NONE',
  });
  expect(before.create_ts).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
  expect(Date.parse(before.expiry_timestamp) - Date.parse(before.create_ts)).toBe(300_000);
  expect(before).not.toHaveProperty('authenticator');

  await ann.answer(id, 'STOP');
  expect(await bank.status(id.toUpperCase())).toMatchObject({
    status: 'UPDATED',
    action_response: 'STOP',
    authenticator: 'None',
    is_ds_verified: false,
  });
});

test('msg_id is no deduplication key', async () => {
  const { bank } = await start(await newDatabase());
  expect(await bank.create()).not.toBe(await bank.create());
});

test('a faulty request gets its code and cause, and stores nothing', async () => {
  const database = await newDatabase();
  const { bank } = await start(database);
  const twoLevels = JSON.stringify(requestWith()).replace(
    '"authlevel":"1"',
    '"authlevel":"1","authlevel":"0"',
  );
  const cases = [
    [
      requestWith({ actions: [{ label: 'Approve', action: 'YES', authlevel: '3' }] }),
      3628,
      /actions\[0\]\.authenticator/,
    ],
    [
      requestWith({ actions: [{ label: 'Approve', action: 'YES', authlevel: 4 }], expires_in: 1 }),
      3628,
      /expires_in.*ServerBiometric/,
    ],
    [requestWith({ expires_in: 14 }), 3502, /expires_in/],
    [requestWith({ msg_type: 'OTP' }), 3502, /OTP/],
    [requestWith({ controls: JSON.parse(`${'['.repeat(30)}${']'.repeat(30)}`) }), 3502, /controls/],
    [twoLevels, 3502, /authlevel: found the key twice/],
    ['[]', 3502, /expected an object/],
    ['null', 3502, /expected an object/],
    [requestWith({ enterprise_id: 'shop' }), 3527, /enterprise_id/],
    [requestWith({ enterprise_id: undefined }), 3527, /enterprise_id/],
    [requestWith({ user_id: 'nobody' }), 3560, /nobody/],
    ['', 2607, /empty/],
    ['{\n"msg_id": "a",\n}', 2607, /Line 3.*trailing comma/],
    ['['.repeat(100_000), 2607, /nested too deeply/],
    [Buffer.from('{"msg_id":"\xe9"}', 'latin1'), 2607, /UTF-8/],
  ];
  for (const [body, code, cause] of cases) {
    const reply = await bank.generate(body);
    expect(reply).toMatchObject({
      response_code: 1,
      error_code: code,
      error_message: expect.stringMatching(cause),
    });
    expect(reply.error_msg).toBe(reply.error_message);
  }
  expect(await database.query('select id from stepup_notifications')).toEqual([]);
});

test('a body with a byte-order mark, in UTF-16 or without a content type is read', async () => {
  const { bank, ann } = await start(await newDatabase());
  const text = `\ufeff${JSON.stringify(requestWith())}`;
  await bank.generate(text);
  await bank.generate(Buffer.from(text, 'utf16le'));
  await bank.generate(requestWith(), { 'content-type': 'application/x-www-form-urlencoded' });
  const { notifications } = await ann.call('GET', '/notifications');
  expect(notifications.map(({ body }) => body)).toEqual(Array(3).fill(requestWith().msg));
});

test('NUL, lone surrogates, quotes and the longest ids come back exactly', async () => {
  const { url, bank } = await start(await newDatabase());
  const long = Array.from({ length: 1000 }, (_, index) => String.fromCharCode(0xd800 + index)).join('');
  for (const odd of ['a\0b', 'a\ud800', "'; drop table stepup_notifications; --", '%_\\', long]) {
    const msg = [{ lng: odd, subject: odd, message: odd, label: { [odd]: odd } }];
    const id = await bank.create({
      msg_id: odd,
      user_id: odd,
      msg,
      actions: [{ label: odd, action: odd }],
    });
    const user = userAt(url, odd);
    expect((await user.call('GET', '/notifications')).notifications).toMatchObject([{ body: msg }]);
    expect(await user.answer(id, odd, undefined, odd.slice(0, 200))).toMatchObject({ ok: true });
    expect(await bank.status(id)).toMatchObject({ msg_id: odd, user_id: odd, action_response: odd });
    expect(await bank.cancel(odd)).toMatchObject({ error_code: 3558 });
  }
  expect(await bank.status('a%00b%ff')).toMatchObject({ error_code: 3558 });
});

test('ids that differ only where a database would blur them are different users', async () => {
  const { url, bank } = await start(await newDatabase());
  const ids = [
    'a',
    'A',
    'a ',
    'a\0',
    'a\\u0000',
    'a\ud800',
    'a\ud801',
    `${'x'.repeat(300)}1`,
    `${'x'.repeat(300)}2`,
  ];
  for (const user_id of ids) await bank.create({ user_id });
  for (const id of ids)
    expect(await userAt(url, id).call('GET', '/notifications')).toMatchObject({ total: 1 });
});

test("the host maps a mobile number to its user, and the status keeps the enterprise's spelling", async () => {
  const { bank, ann } = await start(await newDatabase());
  const id = await bank.create({ user_id: '+4930123', user_type: 'mobile' });
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: true });
  expect(await bank.status(id)).toMatchObject({ user_id: '+4930123' });
});

test('only a pending notification can be cancelled, and then not answered', async () => {
  const { bank, ann } = await start(await newDatabase());
  const [pending, answered, overdue] = [await bank.create(), await bank.create(), await bank.create()];
  await ann.answer(answered, 'STOP');
  expect(await bank.cancel(pending)).toMatchObject({
    response_code: 0,
    status: 'CANCELLED',
    action_response: 'NONE',
  });
  expect(await ann.answer(pending, 'STOP')).toMatchObject({ reason: 'refused', detail: 'cancelled' });
  expect(await bank.cancel(pending)).toMatchObject({ error_code: 3620 });
  expect(await bank.cancel(answered)).toMatchObject({ error_code: 3620 });
  expect(await bank.cancel(randomUUID())).toMatchObject({ error_code: 3558 });
  expect(await bank.cancel(7)).toMatchObject({ error_code: 3502 });
  advance(3_600_000);
  expect(await bank.cancel(overdue)).toMatchObject({ error_code: 3565 });
  expect(await bank.status(answered)).toMatchObject({ status: 'UPDATED' });
});

test("an enterprise can neither see nor cancel another's notification", async () => {
  const { url, bank, expectUnanswered } = await start(await newDatabase());
  const id = await bank.create();
  expect(await enterpriseAt(url, 'shop').status(id)).toMatchObject({ error_code: 3558 });
  expect(await enterpriseAt(url, 'shop').cancel(id)).toMatchObject({ error_code: 3558 });
  await expectUnanswered(id);
});

test.each([
  ['NOTIFIED', () => {}],
  ['PARTIALLY_NOTIFIED', () => 'PARTIALLY_NOTIFIED'],
  ['FAILED_TO_NOTIFY', () => Promise.reject(new Error('down'))],
])(
  'the push hook gets the tray text alone, and makes delivery_status %s',
  async (delivery_status, result) => {
    const pushes = [];
    const { bank } = await start(await newDatabase(), {
      sendPush: (push) => pushes.push(push) && result(),
    });
    const id = await bank.create();
    await eventually(async () =>
      expect(await bank.status(id)).toMatchObject({ status: 'ACTIVE', delivery_status }),
    );
    expect(pushes).toMatchObject([
      { userId: 'ann', enterpriseId: 'bank', notificationId: id, message: 'A request is waiting' },
    ]);
    expect(JSON.stringify(pushes)).not.toContain('840.00');
  },
);
