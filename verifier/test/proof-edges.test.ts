// The edges of the proof and lock rules.
import { createHash, createPublicKey } from 'node:crypto';
import { createVerifier, statementOf } from 'stepup-verifier';
import { describe, expect, test, vi } from 'vitest';
import { once } from '../src/proofs/once.js';
import { ticketKind } from '../src/proofs/tickets-table.js';
import { Problem } from '../src/runtime/refusals.js';
import { openStore } from '../src/storage/open-store.js';
import { unseal } from '../src/storage/seal.js';
import { enrolDevice, newKey, selfieOptions } from './support/authenticators.js';
import { newSqlite } from './support/databases.js';
import { approval, password } from './support/host.js';
import { enrolPasskey, newPasskey, relyingParty } from './support/passkey.js';
import { enrolAll, phoneAt } from './support/phone.js';
import { advance, optionsWith, start } from './support/start.js';

const settle = () => new Promise((resolve) => setTimeout(resolve, 30));

test("level 2's hook is never asked about another level, and its no says why", async () => {
  const verifyCustom = vi.fn(({ proof }) => proof === 'right');
  const { ann, bank, expectUnanswered } = await start(undefined, { verifyCustom });
  const id = await bank.create();
  for (const action of ['HOLD', 'PAY', 'TRUST'])
    expect(await ann.answer(id, action, 'right')).toMatchObject({ detail: 'invalid-proof' });
  expect(verifyCustom).not.toHaveBeenCalled();
  expect(await ann.answer(id, 'ASK', 'wrong')).toMatchObject({
    detail: 'invalid-proof',
    message: expect.stringContaining("host's own"),
  });
  await expectUnanswered(id);
});

test("a level-2 verdict is remembered for one request's copies, and for no other", async () => {
  const verifyCustom = vi.fn().mockReturnValueOnce(false).mockReturnValue(true);
  const { ann, bank } = await start(undefined, { verifyCustom });
  const id = await bank.create();
  const send = (requestId) => ann.post(id, 'answer', { action: 'ASK', idempotencyKey: 'k', requestId });
  expect([await send('r1'), await send('r1'), await send('r2')]).toMatchObject([
    { ok: false },
    { ok: false },
    { ok: true },
  ]);
});

test.each([
  ['cancelled', ({ bank }, id) => bank.cancel(id)],
  ['reported', ({ ann }, id) => ann.report({ notificationId: id })],
])('a request that was %s gets no password judged and no answer', async (detail, end) => {
  const rig = await start();
  const id = await rig.bank.create();
  await end(rig, id);
  const refusal = { reason: 'refused', detail };
  expect([await rig.ann.guess(id, password), await rig.ann.answer(id, 'STOP')]).toMatchObject([
    refusal,
    refusal,
  ]);
});

describe('under requireSignature', () => {
  test('a signature without a request id is none, since its request could be judged again', async () => {
    const { ann, bank } = await start(undefined, { requireSignature: true });
    const signer = await enrolDevice(ann, newKey(), 'software-key');
    const { notification, action } = await ann.tap(await bank.create(), 'STOP');
    const requestSignature = signer.sign(statementOf(notification, action, 'answer:'));
    const reply = await ann.post(notification.id, 'answer', {
      action: 'STOP',
      idempotencyKey: 'k',
      requestSignature,
    });
    expect(reply).toMatchObject({ detail: 'signature-required' });
  });

  test('an overheard level-2 answer buys no second guess, however late', async () => {
    const database = await newSqlite();
    const verifyCustom = ({ proof }) => proof === 'right';
    const { ann, bank } = await start(database, { requireSignature: true, verifyCustom });
    const signer = await enrolDevice(ann, newKey(), 'software-key');
    const { notification, action } = await ann.tap(await bank.create(), 'ASK');
    const requestSignature = signer.sign(statementOf(notification, action, 'answer:r1'));
    const send = (proof) =>
      ann.post(notification.id, 'answer', {
        action: 'ASK',
        idempotencyKey: 'k',
        requestId: 'r1',
        requestSignature,
        proof,
      });
    await send('wrong');
    await database.query(
      `delete from stepup_tickets where expires_at <= ${Date.now() + 3_000_000} returning hash`,
    );
    expect(await send('right')).toMatchObject({ detail: 'invalid-proof' });
  });

  test('a device key can be the signer, and a software key that passes level 3 needs none', async () => {
    const { url, ann, bank } = await start(undefined, { requireSignature: true, allowSoftwareKeys: true });
    const [signer, software] = [await enrolDevice(ann), await enrolDevice(ann, newKey(), 'software-key')];
    expect(await phoneAt(url, { signer }).tap(await bank.create(), 0)).toMatchObject({ status: 'submitted' });
    const id = await bank.create();
    const { proof } = await software.authenticate(await ann.tap(id, 'PAY'));
    expect(await ann.answer(id, 'PAY', proof)).toMatchObject({ is_ds_verified: true });
  });
});

test('a challenge holds what its kind needs, and is new for each copy of its request', async () => {
  const { ann, bank } = await start(undefined, { webauthn: undefined, allowUnverifiedDevice: true });
  const { publicKey } = await enrolDevice(ann);
  const id = await bank.create();
  const ask = (kind) => ann.post(id, 'device-challenge', { action: 'PAY', kind, requestId: 'r1' });
  const bare = { http: 200, ok: true, nonce: expect.any(String) };
  const [first, second] = [await ask('device-key'), await ask('unverified')];
  expect([first, second]).toEqual([{ ...bare, publicKeys: [publicKey] }, bare]);
  expect(await ask('webauthn')).toMatchObject({
    reason: 'unsupported',
    message: 'This server has no webauthn option.',
  });
  const strict = await start();
  const refusal = await strict.ann.post(await strict.bank.create(), 'device-challenge', {
    action: 'PAY',
    kind: 'unverified',
  });
  expect(refusal).toMatchObject({ detail: 'unverified-not-allowed' });
});

test('an RSA key is taken by its size and exponent', async () => {
  const { ann } = await start();
  const enrol = async (bits, e = 'AQAB') => {
    const key = createPublicKey({
      format: 'jwk',
      key: { kty: 'RSA', n: Buffer.alloc(bits / 8, 255).toString('base64url'), e },
    });
    return (
      await ann.enrolKey({
        kind: 'device-key',
        publicKey: key.export({ format: 'der', type: 'spki' }).toString('base64'),
        approval,
      })
    ).message;
  };
  const refused = expect.stringMatching(/^publicKey: expected base64.*2048 to 4096/);
  expect([await enrol(4096), await enrol(4104), await enrol(2048, 'Aw')]).toEqual([
    undefined,
    refused,
    refused,
  ]);
});

describe('a passkey', () => {
  test('is asked for with no attestation, under a handle of its own', async () => {
    const { ann, bob } = await start(undefined, { webauthn: { ...relyingParty, rpName: 'Example Bank' } });
    const [{ options }, other] = [
      await ann.startWebAuthnEnrolment({ approval }),
      await bob.startWebAuthnEnrolment({ approval }),
    ];
    expect(options).toMatchObject({
      rp: { name: 'Example Bank' },
      attestation: 'none',
      authenticatorSelection: { residentKey: 'discouraged' },
    });
    expect(options.user.id).not.toBe(other.options.user.id);
    expect((await (await start()).ann.startWebAuthnEnrolment({ approval })).options.rp.name).toBe(
      relyingParty.rpId,
    );
  });

  test.each([
    [
      ['usb', 7, ['x'], 'a'.repeat(32), 'a'.repeat(33), 'b', 'c', 'd', 'ninth'],
      ['usb', 'a'.repeat(32), 'b', 'c', 'd'],
    ],
    ['usb', []],
  ])('keeps only a few short texts of the transports %j', async (transports, kept) => {
    const { ann, bank } = await start();
    const passkey = newPasskey();
    const create = (...call) => {
      const made = passkey.create(...call);
      return { ...made, response: { ...made.response, transports } };
    };
    await enrolPasskey(ann, { ...passkey, create });
    const challenge = await ann.getDeviceChallenge({
      ...(await ann.tap(await bank.create(), 'PAY')),
      kind: 'webauthn',
    });
    expect(challenge.allowCredentials[0].transports).toEqual(kept);
  });

  test('is refused in a short message that names the cause', async () => {
    const { ann, bank } = await start();
    const { prove } = await enrolPasskey(ann);
    const call = await ann.tap(await bank.create(), 'PAY');
    expect((await prove(call, { isGarbled: true })).message).toBe(
      'WebAuthn refused it: the signature is wrong',
    );
    expect((await prove(call, { origin: 'x'.repeat(900) })).message.length).toBeLessThan(330);
  });

  test("may come from an Android app's origin, and its domain is checked at the start", async () => {
    const origins = [...relyingParty.origins, 'android:apk-key-hash:abc'];
    const { ann } = await start(undefined, { webauthn: { ...relyingParty, origins } });
    expect((await enrolPasskey(ann, newPasskey(), { origin: origins[1] })).enrolment.ok).toBe(true);
    const withParty = (change) => createVerifier(optionsWith({ webauthn: { ...relyingParty, ...change } }));
    await expect(withParty({ rpId: 'Bank' })).rejects.toThrow('in lower case');
    await expect(withParty({ origins: ['bank.example'] })).rejects.toThrow('expected an origin');
  });
});

describe('a lock', () => {
  test('says how long it lasts, and is logged', async () => {
    const { ann, bank, logs } = await start(undefined, {
      lockouts: { password: { attempts: 1, lockMs: 60_000 } },
    });
    const id = await bank.create();
    vi.spyOn(Date, 'now').mockReturnValue(Date.now());
    try {
      await ann.guess(id, 'typo');
      expect(await ann.guess(id, password)).toMatchObject({
        detail: 'password-locked',
        message: expect.stringContaining('in 60 s'),
      });
      Date.now.mockReturnValue(Date.now() + 60_000);
      expect(await ann.guess(id, password)).toMatchObject({ ok: true });
    } finally {
      Date.now.mockRestore();
    }
    expect(logs).toContainEqual(
      expect.objectContaining({ level: 'warn', event: 'locked', method: 'password' }),
    );
  });

  test("on enrolment voids no proof, a passed selfie lifts no other lock, and a revocation voids only its key's", async () => {
    const lockouts = { enrolment: { attempts: 1 } };
    const { url, ann, bank, verifier } = await start(undefined, { lockouts, selfie: selfieOptions });
    const keys = await enrolAll(ann, false);
    const id = await bank.create();
    const { proof } = await ann.guess(id, password);
    await ann.startWebAuthnEnrolment({ approval: 'typo' });
    await phoneAt(url, keys).tap(await bank.create(), 4);
    expect(await verifier.listLocks('ann')).toMatchObject([{ method: 'enrolment' }]);
    await ann.revokeCredential((await ann.listCredentials())[0]);
    expect(await ann.answer(id, 'HOLD', proof)).toMatchObject({ ok: true });
  });

  test.each([
    ['true', (check) => check.resolve(true), 2],
    ['expired', (check) => check.resolve('expired'), 2],
    ['unavailable', (check) => check.resolve('unavailable'), 2],
    ["the abort's own error", (check) => check.reject(check.signal.reason), 2],
    ['false', (check) => check.resolve(false), 1],
  ])('counts a late %s only if it is a no', async (_, end, attemptsLeft) => {
    let check;
    const verifyPassword = ({ signal }) =>
      !check &&
      new Promise((resolve, reject) => {
        check = { signal, resolve, reject };
      });
    const { ann, bank, logs } = await start(undefined, { verifyPassword, limits: { hookTimeoutMs: 40 } });
    const id = await bank.create();
    await ann.guess(id, 'slow');
    await settle();
    end(check);
    await settle();
    expect(await ann.guess(id, 'typo')).toMatchObject({ attemptsLeft });
    expect(logs).toContainEqual(expect.objectContaining({ event: 'hook-failed', hook: 'verifyPassword' }));
  });

  test('a guess gives up where checks on another instance hold every attempt, and counts them once they lapse', async () => {
    const database = await newSqlite();
    const { ann, bank } = await start(database, { limits: { hookTimeoutMs: 60 } });
    const id = await bank.create();
    await database.query(
      `insert into stepup_tallies values ('ann', 'password', 0, 3, ${Date.now() + 600_000}, 0) returning 1`,
    );
    expect(await ann.guess(id, password)).toMatchObject({ http: 429, error: 'rate-limited' });
    advance(600_000);
    expect(await ann.guess(id, password)).toMatchObject({ reason: 'attempts-exhausted' });
  });
});

describe('tickets', () => {
  const [kind, binding] = [ticketKind('test'), { user: 'ann' }];
  async function withStore(work) {
    const store = await openStore(':memory:', () => {}, 5000);
    await work(store).finally(() => store.close());
  }

  test('are replaced only from what was read, and pruned only once expired', () =>
    withStore(async ({ tickets }) => {
      const [token, other] = [
        await tickets.issue(kind, binding, { n: 1 }, 100),
        await tickets.issue(kind, binding, {}, 100),
      ];
      const replace = (from, to, expiresAt?) =>
        tickets.replace(kind, binding, token, { n: from }, { n: to }, expiresAt);
      expect([await replace(1, 2, 200), await replace(1, 3), await replace(2, 4)]).toEqual([
        true,
        false,
        true,
      ]);
      expect([await tickets.pruneSome(99, 10), await tickets.pruneSome(100, 10)]).toEqual([0, 1]);
      expect([
        await tickets.read(kind, binding, token, 199),
        await tickets.read(kind, binding, other, 0),
      ]).toEqual([{ n: 4 }, undefined]);
    }));

  test("a stored reply opens only with its request's id, and a copy of one that was not judged hears so", () =>
    withStore(async (store) => {
      const context = { store, settings: { limits: { hookTimeoutMs: 1000 } } };
      const judge = (requestId, work, more?) =>
        once(context, { binding, route: 'r', requestId, ...more }, work).catch((error) => error);
      await judge('r1', async () => ({ proof: 'p' }));
      const [{ data, purpose }] = await store.db.selectFrom('stepup_tickets').selectAll().execute();
      const keyFor = (text) => createHash('sha256').update(text).digest();
      const opened = unseal(
        JSON.parse(data).sealed,
        keyFor('stepup-reply-v1["r","ann",null,null,"r1"]'),
        'reply',
      );
      expect([purpose, JSON.parse(opened)]).toEqual(['reply', { result: { proof: 'p' } }]);

      const busy = () => Promise.reject(new Problem('rate-limited', 'Busy.', 700));
      await judge('r2', busy);
      expect(await judge('r2', expect.unreachable)).toMatchObject({
        code: 'rate-limited',
        retryAfterMs: 700,
      });
      const slow = () => settle().then(busy);
      const [, copy] = await Promise.all([0, 1].map(() => judge('r3', slow, { retriesProblems: true })));
      expect(copy).toMatchObject({ code: 'unavailable', message: expect.stringContaining('no verdict') });
    }));
});
