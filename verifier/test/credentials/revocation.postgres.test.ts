import { expect, test } from 'vitest';
import { enrolDevice } from '../support/authenticators.js';
import { newPostgres } from '../support/databases.js';
import { countBlocked } from '../support/queries.js';
import { eventually, start } from '../support/start.js';

async function provedTap(database) {
  const rig = await start(database);
  const device = await enrolDevice(rig.ann);
  const id = await rig.bank.create();
  const { proof } = await device.authenticate(await rig.ann.tap(id, 'PAY'));
  return { ...rig, id, device, answer: () => rig.ann.answer(id, 'PAY', proof) };
}

test('a revocation does not return while an answer by that key waits for its row', async () => {
  const database = await newPostgres();
  const { verifier, device, answer } = await provedTap(database);
  await database.query('begin; select id from stepup_notifications for update');
  const answering = answer();
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  let isRevoked = false;
  const revoking = verifier.revokeCredential('ann', device.id).then(() => {
    isRevoked = true;
  });
  await eventually(async () => expect(isRevoked || (await countBlocked(database)) === 2).toBe(true));
  const wasRevoked = isRevoked;
  await database.query('commit');
  await revoking;
  expect([wasRevoked, (await answering).ok]).toEqual([false, true]);
});

test('an answer that meets a revocation in progress is refused', async () => {
  const database = await newPostgres();
  const { id, answer, expectUnanswered } = await provedTap(database);
  await database.query('begin; delete from stepup_tickets');
  const answering = answer();
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  await database.query('commit');
  expect(await answering).toMatchObject({ ok: false, detail: 'invalid-proof' });
  await expectUnanswered(id);
});
