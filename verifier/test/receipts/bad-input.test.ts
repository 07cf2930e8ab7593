// What verifyReceipt does with damaged keys, wrong options and receipts of any size.
import { createPrivateKey, generateKeyPairSync, sign } from 'node:crypto';
import { verifyReceipt } from 'stepup-verifier/client';
import { describe, expect, test } from 'vitest';
import { limits } from '../../src/engine.js';
import { approve } from '../support/approve.js';
import { selfieOptions } from '../support/authenticators.js';
import { requestWith } from '../support/host.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { forge, keysAt, newSigningKey, receiptOf, receipts, signingKey } from '../support/receipts.js';
import { start } from '../support/start.js';

const toJwk = (pem) => createPrivateKey(pem).export({ format: 'jwk' });

describe('a key set', () => {
  test('whose key is damaged is named as the fault, and the receipt is not', async () => {
    const { receipt, jwks } = await approve(0);
    const [key] = jwks.keys;
    const { x, y } = toJwk(newSigningKey());
    const changes = [
      { x },
      { x: key.x.slice(0, 20) },
      { x: '' },
      { x: 7 },
      { y: undefined },
      { crv: 'P-384' },
      { kty: 'RSA' },
      { kty: undefined },
      { alg: 'RS256' },
      { use: 'enc' },
      { key_ops: ['encrypt'] },
      { kid: undefined },
      { d: toJwk(signingKey).d },
    ];
    for (const keys of [
      ...changes.map((change) => [{ ...key, ...change }]),
      [key, { ...key, x, y }],
      [key, null],
    ]) {
      const checked = await verifyReceipt(receipt, { keys });
      expect(checked, JSON.stringify(keys)).toMatchObject({ ok: false, reason: 'invalid-keys' });
      expect(checked.message).toMatch(/keys\[[01]\]/);
      expect(checked.message).not.toContain(toJwk(signingKey).d);
    }
  });

  test('may hold other keys of any kind, and the same key in another spelling', async () => {
    const { receipt, jwks } = await approve(0);
    const [key] = jwks.keys;
    const other = generateKeyPairSync('ed25519').publicKey.export({ format: 'jwk' });
    const respelt = { key_ops: ['verify'], ...key, alg: undefined, use: undefined, note: 'kept' };
    const keys = [other, { ...other, kid: key.kid }, { ...key, kid: 'old', x: '' }, respelt, key];
    expect(await verifyReceipt(receipt, { keys })).toMatchObject({ ok: true, keyId: key.kid });
  });

  test('has up to 10,000 keys', async () => {
    const { receipt, jwks } = await approve(0);
    const check = (count) =>
      verifyReceipt(receipt, { keys: [...Array(count - 1).fill({ kid: 'old' }), ...jwks.keys] });
    expect([await check(10_000), await check(10_001)]).toMatchObject([
      { ok: true },
      { reason: 'invalid-keys', detail: 'too-large' },
    ]);
  });
});

test('an option that is misspelt or of the wrong type fails the check, and is named', async () => {
  const { receipt, jwks } = await approve(0);
  for (const [options, words] of [
    [{ rpID: 'bank.example' }, 'rpID'],
    [{ origin: 'https://bank.example' }, '"origin"'],
    [{ rpId: '' }, 'options.rpId'],
    [{ rpId: null }, 'options.rpId'],
    [{ rpId: 'https://bank.example' }, 'options.rpId'],
    [{ origins: 'https://bank.example' }, 'options.origins'],
    [{ origins: [] }, 'options.origins'],
    [{ origins: [undefined] }, 'options.origins[0]'],
    [{ origins: ['bank.example'] }, 'options.origins[0]'],
    [{ topOrigins: ['*'] }, 'options.topOrigins[0]'],
    [{ maxBytes: Number.NaN }, 'options.maxBytes'],
    [{ maxBytes: '1000' }, 'options.maxBytes'],
    ...['bank.example', null, [], new Map([['rpId', 'a']]), Promise.resolve({})].map((given) => [
      given,
      'options:',
    ]),
  ]) {
    expect(await verifyReceipt(receipt, jwks, options), words).toMatchObject({
      ok: false,
      reason: 'invalid-keys',
      detail: 'invalid-options',
      message: expect.stringContaining(words),
    });
  }
  expect(await verifyReceipt(receipt, jwks, { rpId: undefined })).toMatchObject({ ok: true });
});

test('a receipt that is read from a file holds with its line break, as text or as bytes', async () => {
  const { receipt, jwks } = await approve(0);
  for (const given of [`${receipt}\r\n`, Buffer.from(`${receipt}\n`)])
    expect(await verifyReceipt(given, jwks)).toMatchObject({ ok: true });
});

test('the envelope must be a plain ES256 JWS, whoever signed it', async () => {
  const { receipt, jwks } = await approve(0);
  const [, payload, signature] = receipt.split('.');
  function signWith(change, body = payload, dsaEncoding = 'ieee-p1363') {
    const header = JSON.stringify({ alg: 'ES256', kid: jwks.keys[0].kid, ...change });
    const signed = `${Buffer.from(header).toString('base64url')}.${body}`;
    return `${signed}.${sign('sha256', Buffer.from(signed), { key: signingKey, dsaEncoding }).toString('base64url')}`;
  }
  for (const [given, reason] of [
    [signWith({}), undefined],
    [signWith({ alg: 'none' }), 'malformed'],
    [signWith({ alg: 'HS256' }), 'malformed'],
    [signWith({ kid: undefined }), 'malformed'],
    [signWith({ crit: ['b64'], b64: false }), 'malformed'],
    [signWith({ more: Array(1000).fill({}) }), 'malformed'],
    [signWith({}, `${payload}=AAAA`), 'malformed'],
    [`${receipt}.${signature}`, 'malformed'],
    [signWith({}, payload, 'der'), 'invalid-verifier-signature'],
    [receipt.slice(0, -signature.length), 'invalid-verifier-signature'],
    [`${receipt}AAAA`, 'invalid-verifier-signature'],
    [`${receipt.slice(0, -signature.length)}${'A'.repeat(signature.length)}`, 'invalid-verifier-signature'],
  ])
    expect((await verifyReceipt(given, jwks)).reason, given).toBe(reason);
});

describe('size', () => {
  const tooLarge = { ok: false, reason: 'malformed', detail: 'too-large' };

  test('a receipt over 32 MiB is refused unread, and maxBytes moves the limit', async () => {
    const { receipt, jwks } = await approve(0);
    expect(await verifyReceipt('a'.repeat(32 * 2 ** 20 + 1), jwks)).toMatchObject({
      ...tooLarge,
      message: expect.stringMatching(/33554432 bytes.*maxBytes/),
    });
    expect(await verifyReceipt(receipt, jwks, { maxBytes: receipt.length })).toMatchObject({ ok: true });
    expect(await verifyReceipt(receipt, jwks, { maxBytes: receipt.length - 1 })).toMatchObject(tooLarge);
  });

  test('the largest receipt is 20 times its request and at most 100 kB more, and holds', async () => {
    const bodyBytes = 64 * 1024;
    const { url, ann, bank } = await start(undefined, {
      receipts,
      requireSignature: true,
      selfie: selfieOptions,
      limits: { bodyBytes },
    });
    const keys = await enrolAll(ann);
    // DEL is one byte in the request and in the payload, and seven in each of level 4's two statements.
    const text = '\x7f'.repeat(16_000);
    const id = await bank.create({ msg: ['en', 'de'].map((lng) => ({ lng, subject: text, message: text })) });
    await phoneAt(url, keys).tap(id, 4);
    const receipt = await receiptOf(bank, id);
    expect(receipt.length).toBeGreaterThan(19 * bodyBytes);
    expect(
      await verifyReceipt(receipt, await keysAt(url), { maxBytes: 20 * bodyBytes + 100_000 }),
    ).toMatchObject({
      ok: true,
      areFramesSigned: true,
    });
  });

  test('a receipt holds with every list and text at the limit of a request', async () => {
    const { url, ann, bank } = await start(undefined, { receipts, limits: { bodyBytes: 2 ** 20 } });
    const name = (index) => String(index).padEnd(limits.name, '"');
    const long = 'a'.repeat(limits.text);
    const id = await bank.create({
      msg_id: name(0),
      msg: [{ lng: name(0), subject: long, message: long, label: { [name(0)]: name(1), [long]: '' } }],
      actions: Array.from({ length: limits.actions }, (_, index) => ({
        label: name(index),
        action: name(index),
      })),
    });
    await ann.answer(id, name(0));
    const label = Object.fromEntries(Array.from({ length: limits.keys }, (_, index) => [`b${index}`, '']));
    const receipt = await forge(await receiptOf(bank, id), ({ request: { msg } }) => {
      msg.push(...Array(limits.messages - 1).fill({ ...requestWith().msg[0], label }));
    });
    expect(await verifyReceipt(receipt, await keysAt(url))).toMatchObject({ ok: true });
  });

  test('a part that is larger than any verifier writes is refused, and named', async () => {
    const { receipt, jwks } = await approve(0);
    const captions = (count, length) =>
      Object.fromEntries(Array.from({ length: count }, (_, index) => [`b${index}`.padEnd(length), '']));
    for (const [part, change, words] of [
      ['request', { msg: Array(201).fill({}) }, 'see request.msg.'],
      ['request', { actions: Array(51).fill({}) }, 'see request.actions.'],
      ['request.actions.0', { label: 'a'.repeat(1001) }, 'see request.actions[0].label.'],
      ['request.msg.0', { message: 'a'.repeat(20_001) }, 'see request.msg[0].message.'],
      ['request.msg.0', { label: captions(201, 1) }, 'see request.msg[0].label.'],
      ['evidence', { refused_tries: Array(1001).fill({}) }, 'see evidence.refused_tries.'],
      ['evidence.device', { public_key: 'A'.repeat(20_000) }, 'see evidence.device.public_key.'],
      ['evidence.device', { client_data_json: 'A'.repeat(20_000) }, 'see evidence.device.client_data_json.'],
      ['', { iat: 2 ** 50 }, 'see iat.'],
      ['request', { msg: Array(100_000).fill({}) }, 'more than 100000 values'],
      ['request.msg.0', { label: captions(101, 16_400) }, 'more than 100 very long keys'],
    ]) {
      const forged = await forge(receipt, (payload) => {
        Object.assign(
          part
            .split('.')
            .filter(Boolean)
            .reduce((value, key) => value[key], payload),
          change,
        );
      });
      expect(await verifyReceipt(forged, jwks), words).toMatchObject({
        reason: 'malformed',
        message: expect.stringContaining(words),
      });
    }
  });

  test('commas and brackets in a text are not counted as values', async () => {
    const message = '\\",[{'.repeat(4000);
    const msg = Array.from({ length: 9 }, (_, index) => ({ lng: `${index}\\`, subject: '', message }));
    const { receipt, jwks } = await approve(0, { request: { msg } });
    expect(await verifyReceipt(receipt, jwks)).toMatchObject({ ok: true });
  });
});
