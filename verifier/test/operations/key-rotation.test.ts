// Old and new instances side by side, through the two deploys of docs/mounting.md.
import { verifyReceipt } from 'stepup-verifier/client';
import { expect, test } from 'vitest';
import { frameOf, takeSelfie, textProvider } from '../support/authenticators.js';
import { newSqlite } from '../support/databases.js';
import { keysAt, newSigningKey, receiptOf } from '../support/receipts.js';
import { start } from '../support/start.js';

const [old, next] = [1, 2].map((fill) => ({ template: Buffer.alloc(32, fill), receipt: newSigningKey() }));

test.each([
  ['the first deploy', true, [old], [old, next]],
  ['the second deploy', true, [old, next], [next, old]],
  ['a single deploy', false, [old], [next, old]],
])("during %s, an old instance can read a new one's faces and receipts: %s", async (_name, ok, ...lists) => {
  const database = await newSqlite();
  const startWith = (keys) =>
    start(database, {
      approveEnrolment: () => true,
      selfie: { provider: textProvider, templateKeys: keys.map(({ template }) => template) },
      receipts: { signingKeys: keys.map(({ receipt }) => receipt) },
    });
  const [before, after] = [await startWith(lists[0]), await startWith(lists[1])];
  expect(await after.ann.enrolFace({ frames: [frameOf('ann')] })).toMatchObject({ ok: true });
  const id = await after.bank.create();
  expect(await takeSelfie(before.ann, await before.ann.tap(id, 'TRUST'), 'ann')).toMatchObject({ ok });
  await after.ann.answer(id, 'STOP');
  expect(await verifyReceipt(await receiptOf(after.bank, id), await keysAt(before.url))).toMatchObject({
    ok,
  });
});
