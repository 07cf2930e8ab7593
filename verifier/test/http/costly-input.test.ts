import { expect, onTestFinished, test, vi } from 'vitest';
import { bytes } from '../../src/http/fields.js';
import { toSearchText } from '../../src/storage/key.js';
import { selfieOptions } from '../support/authenticators.js';
import { approval } from '../support/host.js';
import { start } from '../support/start.js';

test('base64 is checked in one pass, and takes what it always took', () => {
  // A quadratic check would need hours for each of these.
  for (const filler of ['\n', '\r\n', ' ', '=', 'A\n'])
    expect(bytes.safeParse(`A${filler.repeat(4e6)}!`).success).toBe(false);
  const released = /^[\w+/\r\n-]+={0,2}\s*$/;
  let texts = [''];
  for (let length = 0; length < 5; length++) {
    texts = texts.flatMap((text) => [...'A\n =!'].map((char) => text + char));
    expect(texts.filter((text) => bytes.safeParse(text).success)).toEqual(
      texts.filter((text) => released.test(text)),
    );
  }
});

test('deep or crowded JSON is refused before it is parsed, and brackets in a text are not counted', async () => {
  const { bank, ann } = await start(undefined, { selfie: selfieOptions });
  const parse = vi.spyOn(JSON, 'parse');
  onTestFinished(() => parse.mockRestore());
  for (const [body, cause] of [
    ['['.repeat(1e6), /nested/],
    [`["\\\\",${'['.repeat(1e6)}`, /nested/],
    [`[${'{},'.repeat(1e5)}0]`, /objects/],
    [`{${'"a":0,'.repeat(1e5)}"a":0}`, /keys/],
    [`[${'0,'.repeat(1e5)}0]`, /values/],
  ])
    expect(await ann.call('POST', '/face', body)).toMatchObject({
      http: 400,
      message: expect.stringMatching(cause),
    });
  expect(parse.mock.calls.filter(([text]) => text.length > 1e5)).toEqual([]);
  expect(await ann.guess(await bank.create(), '\\"[{:,'.repeat(600))).toMatchObject({
    reason: 'wrong-password',
  });
});

test('a WebAuthn part is refused by its size before it is decoded', async () => {
  const { ann } = await start();
  for (const attestationObject of [{ length: 2e9 }, 'A'.repeat(20_000)]) {
    const { nonce } = await ann.call('POST', '/webauthn/options', { approval });
    expect(
      await ann.call('POST', '/webauthn', { nonce, registration: { response: { attestationObject } } }),
    ).toMatchObject({
      http: 400,
      message: expect.stringMatching(/^registration\.response\.attestationObject:/),
    });
  }
});

test('a run of combining marks is cut before it is normalised, and real accents are kept', () => {
  expect(toSearchText(`x${'\u0301\u0316'.repeat(2e6)}`)).toHaveLength(31);
  expect(toSearchText('Vie\u0323\u0302t')).toBe('việt');
});

test('a broken escape in a path or a query is only text', async () => {
  const { bank, ann } = await start();
  await bank.create();
  expect(await bank.status('%E0%A4'.repeat(500))).toMatchObject({ error_code: 3558 });
  expect(await ann.call('GET', '/notifications?x=%&enterpriseId=b%61nk&enterpriseId=shop')).toMatchObject({
    total: 1,
  });
});
