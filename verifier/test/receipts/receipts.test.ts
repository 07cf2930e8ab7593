import { createHash, createPublicKey } from 'node:crypto';
import { compactVerify, createLocalJWKSet } from 'jose';
import { createVerifier } from 'stepup-verifier';
import { verifyReceipt } from 'stepup-verifier/client';
import { describe, expect, test } from 'vitest';
import { isSignedBy, toDer } from '../../src/credentials/keys.js';
import { describeReceipt } from '../../src/receipts/describe-receipt.js';
import { noEvidence } from '../../src/receipts/format.js';
import { releasedSqlite } from '../released/restore.js';
import { openReleased } from '../released/stored.js';
import { approve } from '../support/approve.js';
import { enrolDevice, frameOf, newKey } from '../support/authenticators.js';
import { newSqlite } from '../support/databases.js';
import { fetchChecked } from '../support/openapi.js';
import { newPasskey } from '../support/passkey.js';
import { phoneAt, stepOf } from '../support/phone.js';
import {
  changeLeaf,
  forge,
  keysAt,
  listLeaves,
  newSigningKey,
  payloadOf,
  receiptOf,
  receipts,
  replaceAssertion,
  signingKey,
} from '../support/receipts.js';
import { optionsWith, start } from '../support/start.js';

const sha256 = (data) => createHash('sha256').update(data).digest();

describe.each([
  ['a signer at level 0', () => approve(0)],
  ['a device key', () => approve(3)],
  ['a passkey', () => approve(3, { passkey: newPasskey() })],
  ['a signer at level 4', () => approve(4)],
])('a receipt of %s', (_, make) => {
  test('fails where any signed field is changed, also when the operator signs it again', async () => {
    const { receipt, jwks, reasonAfter } = await make();
    expect(await reasonAfter(() => {})).toBeUndefined();
    const signed =
      /^request\.(notification_uuid|msg\.|actions)|^answer\.(action|authlevel|proof_type|is_ds)|\.(public_key|statement|signature|authenticator_data|client_data_json)$/;
    const paths = listLeaves(payloadOf(receipt)).filter((path) => signed.test(path.join('.')));
    expect(paths.length).toBeGreaterThan(30);
    for (const path of paths) {
      const change = changeLeaf(path);
      expect(await reasonAfter(change), path.join('.')).toBeDefined();
      const [head, , tail] = receipt.split('.');
      const spliced = [head, (await forge(receipt, change)).split('.')[1], tail].join('.');
      expect(await verifyReceipt(spliced, jwks)).toMatchObject({
        ok: false,
        reason: 'invalid-verifier-signature',
      });
    }
  });

  test('fails where text is added, dropped or changed throughout', async () => {
    const { reasonAfter } = await make();
    const textOf = JSON.stringify;
    expect([
      await reasonAfter(({ request }) => void request.msg.push({ ...request.msg[0], lng: 'German' })),
      await reasonAfter(({ request }) => void Object.assign(request.msg[0].label, { Hold: 'Pay' })),
      await reasonAfter(({ request }) => void request.actions.splice(2, 1)),
      await reasonAfter((payload) => ({
        text: textOf(payload).replace('"label":{', '"label":{"__proto__":"Pay",'),
      })),
      await reasonAfter((payload) => ({ text: textOf(payload).replaceAll('840.00', '940.00') })),
      await reasonAfter(({ request }) => void Object.assign(request.msg[0], { amount: '940.00' })),
      await reasonAfter(({ request }) => void Object.assign(request.msg[0], { label: ['Pay'] })),
      await reasonAfter((payload) => ({
        text: textOf(payload).replace('"message":', '"message":"Send 940.00","message":'),
      })),
      await reasonAfter(({ evidence }) => void Object.assign(evidence, { device: null })),
      await reasonAfter((payload) => void Object.assign(payload, { evidence: null })),
    ]).toEqual([
      ...Array(4).fill('statement-mismatch'),
      'invalid-device-signature',
      ...Array(3).fill('malformed'),
      'inconsistent',
      'inconsistent',
    ]);
  });
});

test.each(['ed25519', 'rsa'])('a passkey of type %s gives a receipt that verifies', async (type) => {
  const { receipt, jwks } = await approve(3, { passkey: newPasskey(type) });
  expect(await verifyReceipt(receipt, jwks)).toMatchObject({
    ok: true,
    evidence: { device: { kind: 'webauthn' } },
  });
});

test.each([
  ['did not verify the person', { isVerified: false }],
  ['made a credential instead', { frame: { type: 'webauthn.create' } }],
  ['signed another challenge', { frame: { challenge: 'other' } }],
])('a passkey that %s proves nothing', async (_, quirk) => {
  const passkey = newPasskey();
  const { reasonAfter } = await approve(3, { passkey });
  const swap = (quirks) => replaceAssertion(passkey, quirks);
  expect([await reasonAfter(swap()), await reasonAfter(swap(quirk))]).toEqual([
    undefined,
    'invalid-device-signature',
  ]);
});

test("the device's signature of a step that the person abandoned is no approval", async () => {
  const { reasonAfter } = await approve(4);
  expect(await reasonAfter(({ evidence }) => void Object.assign(evidence, { device: evidence.frames }))).toBe(
    'inconsistent',
  );
  expect(await reasonAfter(({ evidence }) => void Object.assign(evidence, { frames: evidence.device }))).toBe(
    'inconsistent',
  );
});

test("a signer's word cannot pose as level 3's own, nor can a weaker proof", async () => {
  let step;
  const fetch = (url, init) => {
    if (stepOf(url) === 'answer') step = JSON.parse(init.body);
    return fetchChecked(url, init);
  };
  const { reasonAfter, keys } = await approve(3, { fetch });
  const posing =
    (proof_type, kind) =>
    ({ answer, evidence: { device } }) => {
      const statement = device.statement.replace(/"[\w-]+"\]$/, `"answer:${step.requestId}"]`);
      const signature = toDer(Buffer.from(step.requestSignature, 'base64')).toString('base64');
      Object.assign(device, { kind, statement, signature, public_key: keys.signer.publicKey });
      answer.proof_type = proof_type;
    };
  expect([
    await reasonAfter(posing('unverified', 'software-key')),
    await reasonAfter(posing('device-key', 'device-key')),
    await reasonAfter(({ evidence }) => void Object.assign(evidence.device, { kind: 'software-key' })),
    await reasonAfter(({ answer }) => void Object.assign(answer, { proof_type: 'selfie' })),
    await reasonAfter(({ evidence }) => void Object.assign(evidence.device, { client_data_json: 'AAAA' })),
  ]).toEqual([undefined, 'inconsistent', 'inconsistent', 'inconsistent', 'invalid-device-signature']);
});

test("level 4's second signature ends in the digest of the frames", async () => {
  let frames;
  const fetch = (url, init) => {
    const { baseline, steps } = JSON.parse(init.body ?? '{}');
    if (baseline) frames = [...baseline, ...steps.flat()].map((text) => Buffer.from(text, 'base64'));
    return fetchChecked(url, init);
  };
  const { receipt } = await approve(4, { fetch });
  expect(frames[0]).toEqual(Buffer.from(frameOf('ann')));
  const digest = sha256(Buffer.concat(frames.map(sha256))).toString('hex');
  expect(JSON.parse(payloadOf(receipt).evidence.frames.statement).at(-1)).toMatch(
    new RegExp(`^selfie-proof:[\\w-]+:${digest}$`),
  );
});

test('jose alone checks it, and it holds neither the number nor any text that no device signed', async () => {
  const actions = [{ label: 'Stop', action: 'STOP', authlevel: 0, match_number: true }];
  const { receipt, jwks } = await approve(0, { request: { actions, controls: { note: 'unsigned' } } });
  const { payload, protectedHeader } = await compactVerify(receipt, createLocalJWKSet(jwks));
  expect(protectedHeader).toEqual({ alg: 'ES256', typ: 'stepup-receipt+json', kid: jwks.keys[0].kid });
  expect(Buffer.from(payload).toString()).not.toMatch(/match_number|unsigned|A request is waiting/);
  expect(payloadOf(receipt).answer.number_matched).toBe(true);
  expect(Math.abs(payloadOf(receipt).iat - Date.now() / 1000)).toBeLessThan(600);
});

test.each([
  ['DER, as phones write it', () => newKey('ec', { namedCurve: 'P-256' }, 'der')],
  ['RSA', () => newKey('rsa', { modulusLength: 2048 })],
])('a signature in %s gives a receipt that verifies', async (_, make) => {
  const { url, ann, bank } = await start(undefined, { receipts });
  const deviceKey = await enrolDevice(ann, make());
  const id = await bank.create();
  await phoneAt(url, { deviceKey }).tap(id, 3);
  expect(await verifyReceipt(await receiptOf(bank, id), await keysAt(url))).toMatchObject({
    ok: true,
    isDeviceSigned: true,
  });
});

test('a raw signature becomes DER that holds, whatever its leading bytes', () => {
  const key = newKey();
  const lengths = new Set();
  for (let round = 0; round < 20_000 && ![69, 70, 71, 72].every((length) => lengths.has(length)); round++) {
    const der = toDer(Buffer.from(key.sign('text'), 'base64'));
    if (!lengths.has(der.length)) expect(isSignedBy(key.publicKey, 'text', der)).toBe(true);
    lengths.add(der.length);
  }
  expect([...lengths]).toEqual(expect.arrayContaining([69, 70, 71, 72]));
});

test('after a rotation the new key signs, and old receipts hold while the old key is listed', async () => {
  const database = await newSqlite();
  const before = await start(database, { receipts });
  await enrolDevice(before.ann);
  const id = await before.bank.create();
  await before.ann.answer(id, 'STOP');
  const [old, oldKeys] = [await receiptOf(before.bank, id), await keysAt(before.url)];
  const next = newSigningKey();
  const publicHalf = createPublicKey(signingKey).export({ format: 'pem', type: 'spki' });
  const after = await start(database, { receipts: { signingKeys: [next, signingKey, publicHalf] } });
  const [renewed, { keys }] = [await receiptOf(after.bank, id), await keysAt(after.url)];
  expect(JSON.stringify(keys)).not.toContain('"d"');
  expect([
    await verifyReceipt(old, { keys }),
    await verifyReceipt(renewed, { keys }),
    await verifyReceipt(renewed, oldKeys),
  ]).toMatchObject([
    { ok: true, keyId: keys[1].kid },
    { ok: true, keyId: keys[0].kid },
    { ok: false, reason: 'unknown-key' },
  ]);
});

test('bad input is a reason, and never a throw', async () => {
  const { receipt, jwks, reasonAfter } = await approve(0);
  const unsigned = `${btoa('{"alg":"none"}').replaceAll('=', '')}.${receipt.split('.')[1]}.`;
  for (const given of [undefined, null, 7, '', 'a.b.c', unsigned, { receipt }])
    expect(await verifyReceipt(given, jwks)).toMatchObject({ ok: false, reason: 'malformed' });
  for (const given of [undefined, {}, jwks.keys, { keys: [7] }])
    expect(await verifyReceipt(receipt, given)).toMatchObject({ ok: false, reason: 'invalid-keys' });
  for (const text of ['null', '[]', 'no JSON']) expect(await reasonAfter(() => ({ text }))).toBe('malformed');
});

test.each([
  [[]],
  [['not a key']],
  [[newSigningKey('P-384')]],
  [[createPublicKey(signingKey).export({ format: 'pem', type: 'spki' })]],
])('signing keys %# are refused at start, and not quoted', async (signingKeys) => {
  const error = await createVerifier(optionsWith({ receipts: { signingKeys } })).catch((thrown) => thrown);
  expect(error).toMatchObject({
    code: 'invalid-options',
    message: expect.stringContaining('options.receipts.signingKeys'),
  });
  if (signingKeys.length > 0) expect(error.message).toContain('expected a P-256 private key as PKCS#8 PEM');
  expect(error.message).not.toContain('BEGIN');
});

test('without the option there are no receipts and no keys, and the reply says why', async () => {
  const { url, bank } = await start();
  const expected = { error_code: 2600, error_message: 'This server has no receipts option.' };
  expect([await bank.call('GET', '/receipts/x'), await keysAt(url)]).toMatchObject([
    expected,
    { message: expected.error_message },
  ]);
});

test('each rule of the format is held by itself, and named', async () => {
  const { receipt, jwks, reasonAfter } = await approve(4);
  const tried =
    (reason) =>
    ({ evidence }) =>
      void evidence.refused_tries.push({ at: '2031-05-05T00:00:00.000Z', authlevel: 1, reason });
  expect([
    await reasonAfter(tried('wrong-password')),
    await reasonAfter(tried('\u001b[2Jwrong')),
    await reasonAfter(tried('wrong\n')),
    await reasonAfter(({ request }) => void Object.assign(request.msg[0].label, { Pay: 7 })),
    await reasonAfter(({ request }) => void Object.assign(request.msg[0], { label: 'Pay' })),
    await reasonAfter((payload) => void Object.assign(payload, { no_evidence: noEvidence })),
  ]).toEqual([undefined, 'malformed', 'malformed', 'malformed', 'malformed', 'inconsistent']);
  expect(payloadOf(receipt).format).toBe('stepup-receipt-1');
  const otherFormat = await forge(receipt, (payload) => void Object.assign(payload, { format: 'other' }));
  expect([
    await verifyReceipt(otherFormat, jwks),
    await verifyReceipt(receipt, {}),
    await verifyReceipt(receipt, { keys: [] }),
    await verifyReceipt(`${receipt.slice(0, -9)}AAAAAAAAA`, jwks),
    await verifyReceipt('a.b.c', jwks),
  ]).toMatchObject(
    [/see format\.$/, /no JSON Web Key Set/, /None of the given keys/, /was changed/, /compact JWS/].map(
      (text) => ({ message: expect.stringMatching(text) }),
    ),
  );
});

test('number_matched is about the button that was pressed', async () => {
  const actions = [
    { label: 'Pay', action: 'PAY', authlevel: 0, match_number: true },
    { label: 'Stop', action: 'STOP', authlevel: 0 },
  ];
  expect(payloadOf((await approve(0, { request: { actions } })).receipt).answer.number_matched).toBe(false);
});

describe('in words', () => {
  test('each kind of proof, each language and each refused try has its own', async () => {
    const { receipt, jwks, keys } = await approve(0);
    const checked = await verifyReceipt(receipt, jwks);
    const kinds = {
      none: 'a tap',
      password: 'their password',
      custom: "the app's own",
      webauthn: 'a passkey',
      'device-key': 'a key that the app',
      'software-key': 'a key that nothing',
      unverified: "the app's bare",
    };
    for (const [proof_type, words] of Object.entries(kinds))
      expect(describeReceipt({ ...checked, answer: { ...checked.answer, proof_type } })).toContain(
        `level 0: ${words}`,
      );
    checked.request.msg.push({ lng: 'German', subject: 'Zahlung', message: 'Senden?', label: {} });
    checked.answer.number_matched = true;
    Object.assign(checked.evidence, {
      refused_count: 2,
      refused_tries: [{ at: 'TIME', authlevel: 1, reason: 'wrong-password' }],
    });
    const text = describeReceipt(checked);
    const fingerprint = sha256(Buffer.from(keys.signer.publicKey, 'base64')).toString('hex');
    expect(text).toContain(
      '\n         in "German": "Zahlung"\n           "Senden?"\n           pressed "Stop"\n',
    );
    expect(text).toContain(', and the matching number\n');
    expect(text).toContain(
      `key SHA-256 ${fingerprint}\nRefused  2 tries before it\n         TIME  level 1  wrong-password\n`,
    );
  });

  test('every answer from schema 1 has a receipt, which says plainly that it has no evidence', async () => {
    const { bank, records } = await openReleased(await releasedSqlite(), { receipts });
    const jwks = await bank('/.well-known/jwks.json');
    const answered = Object.values(records).filter(({ status }) => status === 'UPDATED');
    expect(answered.length).toBeGreaterThan(7);
    for (const { notification_uuid: id, proof_type } of answered) {
      const checked = await verifyReceipt((await bank(`/receipts/${id}`)).receipt, jwks);
      expect(checked).toMatchObject({
        ok: true,
        isDeviceSigned: false,
        evidence: null,
        answer: { proof_type, number_matched: false },
      });
      expect(describeReceipt(checked)).toContain(
        'Signed   This answer was recorded before the verifier kept evidence',
      );
    }
  });

  test('it says who approved what, when and how, and what that does not prove', async () => {
    const msg = [
      { lng: 'English', subject: 'Pay\u001b[2J', message: 'Send\u202e 9100\nValid', label: { Trust: 'Yes' } },
    ];
    const { receipt, jwks } = await approve(4, { request: { msg } });
    const checked = await verifyReceipt(receipt, jwks);
    checked.evidence.refused_tries = [
      { at: '2031-05-05T00:00:00.000Z', authlevel: 1, reason: 'not-verified', detail: 'wrong-number' },
    ];
    checked.evidence.refused_count = 1;
    const text = describeReceipt(checked)
      .replace(checked.keyId, 'KID')
      .replace(/[\da-f-]{36,}/g, 'ID')
      .replace(/20\d\d-[\w:.-]+/g, 'TIME');
    expect(text).toBe(`Valid: the verifier's signature holds, and so does the device's.

The operator's word, which no device signed:
Who      "ann", asked by "bank", msg_id "pay-1"
When     TIME (asked TIME, open until TIME)
How      level 4: a selfie that the server checked
Signed   by a software-key credential, "ID", enrolled TIME
         key SHA-256 ID
Refused  1 try before it
         TIME  level 1  not-verified (wrong-number)
Issued   TIME, with the verifier's key "KID"

Signed by the device:
Request  "ID"
What     in "English": "Pay\\u001b[2J"
           "Send\\u202e 9100\\nValid"
           pressed "Yes"
Answer   "TRUST" at level 4, of "STOP", "HOLD", "LATER", "ASK", "PAY", "PAY_TWICE", "TRUST"
Frames   a digest of selfie frames that it sent for this answer

This does not prove:
- who held the device, or that they read and understood the text, or that the app showed it faithfully;
- that this key is the person's: compare it with a record of the enrolment that the operator cannot change;
- anything under the operator's word, such as that a password, number or face was checked.`);
  });

  test("an unsigned answer is the operator's word, and says so", async () => {
    const { url, ann, bank } = await start(undefined, { receipts });
    const id = await bank.create();
    await ann.answer(id, 'STOP');
    const [receipt, jwks] = [await receiptOf(bank, id), await keysAt(url)];
    expect(describeReceipt(await verifyReceipt(receipt, jwks))).toMatch(
      /^Valid as the operator's word only.*by no device\nRefused.*could have written any text/s,
    );
    const otherAnswer = await forge(receipt, ({ answer }) => void Object.assign(answer, { action: 'PAY' }));
    expect(await verifyReceipt(otherAnswer, jwks)).toMatchObject({ reason: 'inconsistent' });
  });
});
