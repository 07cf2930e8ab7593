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

test('a revocation does not return while a proof by that key is being stored, and then voids it', async () => {
  const database = await newPostgres();
  const { verifier, ann, bank } = await start(database);
  const device = await enrolDevice(ann);
  const id = await bank.create();
  await database.query(`
    create function hold() returns trigger language plpgsql
      as 'begin perform pg_advisory_xact_lock(hashtext(current_schema)); return new; end';
    create trigger hold before insert on stepup_tickets for each row when (new.purpose = 'proof') execute function hold();
    select pg_advisory_lock(hashtext(current_schema))`);
  const proving = device.authenticate(await ann.tap(id, 'PAY'));
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  const revoking = verifier.revokeCredential('ann', device.id);
  await eventually(async () => expect(await countBlocked(database)).toBe(2));
  await database.query('select pg_advisory_unlock_all()');
  const [{ ok, proof }] = await Promise.all([proving, revoking]);
  expect([ok, await ann.answer(id, 'PAY', proof)]).toMatchObject([true, { detail: 'invalid-proof' }]);
});

test('a proof that meets a revocation in progress is refused, and is not stored', async () => {
  const database = await newPostgres();
  const { ann, bank } = await start(database);
  const device = await enrolDevice(ann);
  const call = await ann.tap(await bank.create(), 'PAY');
  await database.query('begin; delete from stepup_credentials');
  const proving = device.authenticate(call);
  await eventually(async () => expect(await countBlocked(database)).toBe(1));
  await database.query('commit');
  expect(await proving).toMatchObject({ ok: false, detail: 'credential-changed' });
  expect(await database.query(`select hash from stepup_tickets where purpose = 'proof'`)).toEqual([]);
});
