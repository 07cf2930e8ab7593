// Today's verifier opens the database that each release wrote.
import { Webhook } from 'standardwebhooks';
import { describe, expect, test } from 'vitest';
import { advance, eventually, receiver } from '../support/start.js';
import { evidenceOf, framesFor } from './authenticators.js';
import { password, webhookSecret } from './host.js';
import { releases } from './load-release.js';
import { restoreRelease } from './restore.js';
import { expectAllThere, openReleased } from './stored.js';

describe.each(releases)('the database of %s', (release) => {
  const open = async () => openReleased(await restoreRelease(release));

  test('every row is still there and means the same, also on the second start', async () => {
    const database = await restoreRelease(release);
    const records = Object.values(database.facts.records);
    const valuesOf = (field) => new Set(records.map((record) => record[field]).filter(Boolean));
    expect(valuesOf('status')).toEqual(new Set(['ACTIVE', 'UPDATED', 'EXPIRED', 'CANCELLED']));
    expect(valuesOf('callback_status')).toEqual(new Set(['NONE', 'PENDING', 'DELIVERED', 'FAILED']));
    expect(valuesOf('proof_type').size).toBe(8);

    await expectAllThere(await openReleased(database));
    await expectAllThere(await openReleased(database));
    expect(await database.query('select id from stepup_notifications')).toHaveLength(records.length);
  });

  test('each key answers an old request and a new one', async () => {
    const { ids, device, create, step, answer, statementFor } = await open();
    const old = { 'device-key': ids.pending, 'software-key': ids.still, webauthn: ids['wrong-pin'] };
    let count = 1;
    for (const [kind, oldId] of Object.entries(old)) {
      for (const id of [oldId, await create()]) {
        const { nonce } = await step(id, 'device-challenge', { action: 'L3', kind });
        const evidence = evidenceOf(kind, statementFor(id, nonce), ++count);
        const verdict = await step(id, 'device-proof', { action: 'L3', kind, nonce, ...evidence });
        expect(await answer(id, 'L3', verdict)).toMatchObject({
          proof_type: kind,
          credential_id: device.credentials.credentials.find((known) => known.kind === kind).id,
          is_ds_verified: true,
        });
      }
    }
  });

  test("a passkey's counter, and a key's age, still refuse what they refused", async () => {
    const { ids, step, statementFor } = await open();
    const tap = { action: 'L3', kind: 'webauthn' };
    const { nonce } = await step(ids.pending, 'device-challenge', tap);
    const cloned = evidenceOf('webauthn', statementFor(ids.pending, nonce), 1);
    expect(await step(ids.pending, 'device-proof', { ...tap, nonce, ...cloned })).toMatchObject({
      reason: 'not-verified',
    });
    expect(await step(ids['not-enrolled'], 'device-challenge', tap)).toMatchObject({
      detail: 'credential-too-new',
    });
  });

  test('the face template reaches the provider byte for byte', async () => {
    const { ids, step, answer } = await open();
    const { nonce, movements } = await step(ids.still, 'selfie-challenge', { action: 'L4' });
    const verdict = await step(ids.still, 'selfie-proof', { action: 'L4', nonce, ...framesFor(movements) });
    expect(await answer(ids.still, 'L4', verdict)).toMatchObject({ proof_type: 'selfie' });
  });

  test('a step-up that the release began can be finished', async () => {
    const { ids, unused, step, answer, statementFor } = await open();
    const { nonce, selfie, proof } = unused;
    const signed = evidenceOf('device-key', statementFor(ids.pending, nonce));
    expect(
      await step(ids.pending, 'device-proof', { action: 'L3', kind: 'device-key', nonce, ...signed }),
    ).toMatchObject({ ok: true });
    const frames = { nonce: selfie.nonce, ...framesFor(selfie.movements) };
    expect(await step(ids.pending, 'selfie-proof', { action: 'L4', ...frames })).toMatchObject({ ok: true });
    expect(await answer(ids.pending, 'L1', { ok: true, proof })).toMatchObject({ proof_type: 'password' });
  });

  test('a resend of a recorded answer gets its reply, and another answer is refused', async () => {
    const { ids, step } = await open();
    const send = (idempotencyKey) => step(ids['callback-due'], 'answer', { action: 'L0', idempotencyKey });
    expect(await send('callback-due')).toMatchObject({ ok: true });
    expect(await send('another')).toMatchObject({ ok: false, reason: 'already-answered' });
  });

  test('the lock holds for its 15 minutes, and a typo is still counted', async () => {
    const { ids, step } = await open();
    const type = (who, text) => step(ids[who], 'password-proof', { action: 'L1', password: text }, who);
    expect(await type('cat', 'wrong')).toMatchObject({ reason: 'wrong-password', attemptsLeft: 1 });
    advance(13 * 60_000);
    expect(await type('bob', password)).toMatchObject({ ok: false, reason: 'attempts-exhausted' });
    advance(2 * 60_000);
    expect(await type('bob', password)).toMatchObject({ ok: true });
  });

  test('the callback that is due is sent, as is that of a request that expired meanwhile, and no other', async () => {
    const database = await restoreRelease(release);
    const { url, received } = await receiver();
    const { origin } = new URL(url);
    await database.query(
      `update stepup_notifications set request = replace(request, '${database.facts.callbackOrigin}', '${origin}') returning id`,
    );
    advance(61_000);
    const callbacks = { origins: [origin], secret: webhookSecret };
    const { ids, records, status } = await openReleased(database, { callbacks });
    await eventually(async () => {
      for (const id of [ids['callback-due'], ids.overdue])
        expect(await status(id)).toMatchObject({ callback_status: 'DELIVERED' });
    });

    const { callback_status: _, ...due } = records[ids['callback-due']];
    const sent = received.map(({ record }) => record).sort((a, b) => a.msg_id.localeCompare(b.msg_id));
    expect(sent).toMatchObject([due, { notification_uuid: ids.overdue, status: 'EXPIRED' }]);
    for (const { headers, body } of received) {
      const sentAt = new Date(headers['webhook-timestamp'] * 1000);
      const signature = new Webhook(webhookSecret).sign(headers['webhook-id'], sentAt, body);
      expect(headers['webhook-signature']).toBe(signature);
    }
  });
});
