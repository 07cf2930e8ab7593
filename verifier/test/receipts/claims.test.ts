// A receipt claims no more than its signatures show.
import { createHash } from 'node:crypto';
import { verifyReceipt } from 'stepup-verifier/client';
import { describe, expect, test } from 'vitest';
import { toDer } from '../../src/credentials/keys.js';
import { describeReceipt } from '../../src/receipts/describe-receipt.js';
import { approve } from '../support/approve.js';
import { enrolDevice, newKey, selfieOptions } from '../support/authenticators.js';
import { newSqlite } from '../support/databases.js';
import { enrolPasskey, newPasskey, relyingParty } from '../support/passkey.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import {
  changeLeaf,
  forge,
  keysAt,
  listLeaves,
  payloadOf,
  receiptOf,
  receipts,
  replaceAssertion,
} from '../support/receipts.js';
import { start } from '../support/start.js';

/** Has `key` sign the same statement with another nonce. */
function signAgain(signature, key, nonce = JSON.parse(signature.statement).at(-1)) {
  const statement = signature.statement.replace(/"[\w:-]+"\]$/, `"${nonce}"]`);
  const raw = Buffer.from(key.sign(statement), 'base64');
  Object.assign(signature, {
    statement,
    public_key: key.publicKey,
    signature: toDer(raw).toString('base64'),
  });
}

function stripSignature({ answer, evidence }) {
  answer.is_ds_verified = false;
  evidence.device = null;
}

const unsigned = { ok: true, isDeviceSigned: false, signedFields: [] };
const notKept = /^Valid as the operator's word only.*No device signature was kept/s;

describe('a level-3 proof from schema 1, which held no signature', () => {
  async function answerWithOldProof(kind, signerKind?) {
    const database = await newSqlite();
    const { url, ann, bank } = await start(database, { receipts, allowSoftwareKeys: true });
    const prove =
      kind === 'webauthn'
        ? (await enrolPasskey(ann)).prove
        : (await enrolDevice(ann, newKey(), kind)).authenticate;
    const signer = signerKind && (await enrolDevice(ann, newKey(), signerKind));
    const id = await bank.create();
    await ann.guess(id, 'typo');
    const call = await ann.tap(id, 'PAY');
    const { proof } = await prove(call);
    const changed = await database.query(
      "update stepup_tickets set data = json_remove(data, '$.signature') where purpose = 'proof' returning data",
    );
    expect(changed.map(({ data }) => Object.keys(JSON.parse(data)))).toEqual([['proofType', 'credentialId']]);
    const { server } = phoneAt(url, { signer }).client;
    expect(await server.submit({ ...call, proof, idempotencyKey: 'once' })).toMatchObject({ ok: true });
    return { checked: await verifyReceipt(await receiptOf(bank, id), await keysAt(url)), bank, id };
  }

  test.each([
    ['webauthn', undefined],
    ['device-key', undefined],
    ['software-key', undefined],
    ['webauthn', 'software-key'],
    ['software-key', 'software-key'],
    ['device-key', 'device-key'],
  ])('by a %s, with the signer %s, gives a receipt that holds as unsigned', async (kind, signerKind) => {
    const { checked, bank, id } = await answerWithOldProof(kind, signerKind);
    expect(checked).toMatchObject({
      ...unsigned,
      answer: { proof_type: kind, is_ds_verified: false },
      evidence: { device: null, refused_tries: [{ reason: 'wrong-password' }] },
    });
    expect(describeReceipt(checked)).toMatch(notKept);
    // The status record says that a signature was checked, which is true.
    expect(await bank.status(id)).toMatchObject({ is_ds_verified: true });
  });

  test("an issued receipt that has the signer's signature in its place holds as unsigned", async () => {
    const { receipt, jwks } = await approve(3);
    const issued = await forge(receipt, ({ evidence: { device } }) => {
      signAgain(device, newKey(), 'answer:1');
      device.kind = 'software-key';
    });
    const checked = await verifyReceipt(issued, jwks);
    expect(checked).toMatchObject(unsigned);
    expect(describeReceipt(checked)).toMatch(notKept);
  });
});

test.each([
  ['a signer', () => approve(1)],
  ['a device key', () => approve(3)],
  ['a passkey', () => approve(3, { passkey: newPasskey() })],
  ['a selfie', () => approve(4)],
])('where the operator strips the signature of %s, the receipt is plainly unsigned', async (_, make) => {
  const { receipt, jwks } = await make();
  const checked = await verifyReceipt(await forge(receipt, stripSignature), jwks, relyingParty);
  expect(checked).toMatchObject({ ...unsigned, areFramesSigned: false });
  expect(checked.passkey).toBeUndefined();
  expect(describeReceipt(checked)).toMatch(/^Valid as the operator's word only/);
  expect(describeReceipt(checked)).not.toMatch(/Signed by the device|key SHA-256/);
});

describe('the signature over the frames', () => {
  const digest = 'a'.repeat(64);

  /** A level-4 receipt whose two signatures are made again with a key that the test holds. */
  async function approveWithKnownKey() {
    const { reasonAfter } = await approve(4);
    const key = newKey();
    const reasonWith = (change) =>
      reasonAfter(({ evidence }) => {
        signAgain(evidence.device, key);
        signAgain(evidence.frames, key);
        change(evidence);
      });
    return { key, reasonWith };
  }

  test('must be by the credential that answered', async () => {
    const { reasonWith } = await approveWithKnownKey();
    expect(await reasonWith(() => {})).toBeUndefined();
    for (const change of [
      ({ frames }) => signAgain(frames, newKey()),
      ({ frames }) => Object.assign(frames, { credential_id: 'other' }),
      ({ frames }) => Object.assign(frames, { kind: 'device-key' }),
      ({ frames }) => Object.assign(frames, { enrolled_at: '2020-01-01T00:00:00.000Z' }),
    ])
      expect(await reasonWith(change), String(change)).toBe('inconsistent');
  });

  test('must be of a step that completes a selfie', async () => {
    const { key, reasonWith } = await approveWithKnownKey();
    const reasonFor = (nonce) => reasonWith(({ frames }) => signAgain(frames, key, nonce));
    for (const step of ['selfie-proof', 'selfie-finish'])
      expect(await reasonFor(`${step}:v2_${digest}:${digest}`), step).toBeUndefined();
    for (const start of [
      'selfie-hint:1',
      'selfie-step:1',
      'answer:1',
      'answer',
      'selfie-proof',
      'x:selfie-proof:1',
    ])
      expect(await reasonFor(`${start}:${digest}`), start).toBe('inconsistent');
  });

  /** A real level-4 answer whose last request is signed by what `choose` picks. */
  async function answerSignedBy(choose) {
    const { url, ann, bank } = await start(undefined, {
      receipts,
      allowSoftwareKeys: true,
      selfie: selfieOptions,
    });
    const { signer } = await enrolAll(ann);
    const last = choose(await enrolDevice(ann, newKey(), 'software-key'));
    const sign = (text) => (text.includes('"answer:') ? last : signer).sign(text);
    const id = await bank.create();
    await phoneAt(url, { signer: { sign } }).tap(id, 4);
    return verifyReceipt(await receiptOf(bank, id), await keysAt(url));
  }

  test("is left out where another of the person's keys signed the answer, so that the receipt holds", async () => {
    const checked = await answerSignedBy((enrolled) => enrolled);
    expect(checked).toMatchObject({ ok: true, isDeviceSigned: true, areFramesSigned: false });
    expect(checked.evidence.frames).toBeUndefined();
  });

  test("is marked as not the answering device's where the answer is unsigned", async () => {
    const checked = await answerSignedBy(() => newKey());
    expect(checked).toMatchObject({ ...unsigned, areFramesSigned: false, evidence: { frames: {} } });
    expect(describeReceipt(checked)).toContain('nothing ties that key to the device that answered');
  });
});

describe('a passkey', () => {
  const hashOf = (text) => createHash('sha256').update(text).digest('hex');

  async function approveByPasskey() {
    const passkey = newPasskey();
    const { receipt, jwks } = await approve(3, { passkey });
    return async (quirks, options?) =>
      verifyReceipt(await forge(receipt, replaceAssertion(passkey, quirks)), jwks, options);
  }
  const framed = { frame: { crossOrigin: true, topOrigin: 'https://shop.example' } };
  const app = { origin: 'android:apk-key-hash:abc' };

  test('shows the site that it signed for', async () => {
    const check = await approveByPasskey();
    const elsewhere = await check({ rpId: 'other.example', origin: 'https://pay.other.example:8443' });
    expect(elsewhere.passkey).toEqual({
      rpId: 'other.example',
      rpIdHash: hashOf('other.example'),
      origin: 'https://pay.other.example:8443',
      isFramed: false,
    });
    expect(describeReceipt(elsewhere)).toContain(
      'Site     rpId "other.example" (not checked)\n         origin "https://pay.other.example:8443" (not checked)\n',
    );
    expect(describeReceipt(await check({}), relyingParty)).toContain(
      'Site     rpId "bank.example" (as expected)\n         origin "https://bank.example" (as expected)\n',
    );
    expect(describeReceipt(await check(framed))).toContain('in a frame of "https://shop.example"');
    expect(describeReceipt(await check({ origin: 'x\u001b[2J' }))).toContain('origin "x\\u001b[2J"');
  });

  test('gives only the hash of an rpId that neither the origin nor the caller names', async () => {
    const check = await approveByPasskey();
    expect((await check(app)).passkey.rpId).toBeUndefined();
    expect(describeReceipt(await check(app))).toContain(`rpId with SHA-256 ${hashOf('bank.example')}`);
    expect((await check(app, { rpId: 'bank.example' })).passkey.rpId).toBe('bank.example');
  });

  test('is refused for another site than the caller names', async () => {
    const check = await approveByPasskey();
    const { rpId, origins } = relyingParty;
    for (const [quirks, options, detail] of [
      [{}, relyingParty],
      [{}, { origins: ['https://other.example', 'HTTPS://Bank.Example:443/'] }],
      [app, { rpId, origins: [app.origin] }],
      [framed, { rpId }],
      [framed, { origins, topOrigins: ['https://shop.example'] }],
      [{ rpId: 'other.example' }, { rpId }, 'wrong-rp-id'],
      [{ rpId: 'other.example' }, relyingParty, 'wrong-rp-id'],
      [{ origin: 'https://bank.example.other.example' }, { origins }, 'wrong-origin'],
      [{ origin: 'http://bank.example' }, relyingParty, 'wrong-origin'],
      [framed, { origins }, 'wrong-origin'],
      [framed, { topOrigins: ['https://other.example'] }, 'wrong-origin'],
      [{ frame: { crossOrigin: true } }, { origins, topOrigins: ['https://shop.example'] }, 'wrong-origin'],
    ]) {
      expect(await check(quirks, options), JSON.stringify([quirks, options])).toMatchObject(
        detail ? { ok: false, reason: 'invalid-device-signature', detail } : { ok: true },
      );
    }
    expect(await check({ origin: 7 })).toMatchObject({ reason: 'invalid-device-signature' });
  });

  test('is never a signer', async () => {
    const passkey = newPasskey();
    const { reasonAfter } = await approve(3, { passkey });
    const reason = await reasonAfter((payload) => {
      const { device } = payload.evidence;
      device.statement = device.statement.replace(/"[\w-]+"\]$/, '"answer:1"]');
      payload.answer.proof_type = 'unverified';
      replaceAssertion(passkey)(payload);
    });
    expect(reason).toBe('inconsistent');
  });

  test('is not demanded by naming a site, and the words say that none was checked', async () => {
    const { receipt, jwks } = await approve(3);
    const checked = await verifyReceipt(receipt, jwks, relyingParty);
    expect(checked).toMatchObject({ ok: true, isDeviceSigned: true });
    expect(describeReceipt(checked, relyingParty)).toContain('No passkey signed, so no site was checked.');
  });
});

describe.each([
  ['a passkey', () => approve(3, { passkey: newPasskey() })],
  ['a selfie', () => approve(4)],
])('the words for %s', (_, make) => {
  test("put each field that the operator can change under the operator's word", async () => {
    const { receipt: original, jwks } = await make();
    const receipt = await forge(original, ({ evidence }) => {
      evidence.refused_tries = [{ at: '2031-05-05T00:00:00.000Z', authlevel: 1, reason: 'a', detail: 'b' }];
      // The two signatures name one credential, so a change of one alone would be refused.
      delete evidence.frames;
    });
    const splitWords = (checked) =>
      describeReceipt(checked).split(/^(?:The operator's word|Signed by the device).*\n/m);
    const before = await verifyReceipt(receipt, jwks);
    const [, operatorPart, devicePart] = splitWords(before);
    const changeable = [];
    for (const path of listLeaves(payloadOf(receipt))) {
      const name = path.join('.');
      const checked = await verifyReceipt(await forge(receipt, changeLeaf(path)), jwks);
      if (!checked.ok) continue;
      changeable.push(name);
      expect(before.signedFields.filter((field) => `${name}.`.startsWith(`${field}.`))).toEqual([]);
      expect(splitWords(checked)[1], name).not.toBe(operatorPart);
      expect(splitWords(checked)[2], name).toBe(devicePart);
    }
    expect(changeable).toEqual([
      'iat',
      ...['msg_id', 'enterprise_id', 'user_id', 'created_at', 'expires_at'].map((key) => `request.${key}`),
      'answer.answered_at',
      'answer.number_matched',
      'evidence.device.credential_id',
      'evidence.device.enrolled_at',
      ...['at', 'authlevel', 'reason', 'detail'].map((key) => `evidence.refused_tries.0.${key}`),
      'evidence.refused_count',
    ]);
  });
});

test("the key's kind and the proof's type are the operator's word", async () => {
  const { receipt, jwks } = await approve(3);
  const changed = await forge(receipt, ({ answer, evidence }) => {
    answer.proof_type = 'software-key';
    evidence.device.kind = 'software-key';
  });
  const [before, after] = await Promise.all(
    [receipt, changed].map(async (each) =>
      describeReceipt(await verifyReceipt(each, jwks)).split('\nSigned by the device'),
    ),
  );
  expect(after[0]).toMatch(/The operator's word.*nothing guards.*software-key/s);
  expect(after[1]).toContain('840.00');
  expect(after[1]).toBe(before[1]);
});
