// The installed command, and the docs' checks with jose and openssl alone, on real receipts.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createProject, pack } from '../../../test/support/installing.js';
import { selfieOptions } from '../support/authenticators.js';
import { enrolPasskey, newPasskey } from '../support/passkey.js';
import { enrolAll, phoneAt } from '../support/phone.js';
import { forge, keysAt, receiptOf, receipts } from '../support/receipts.js';
import { start } from '../support/start.js';

const app = createProject();
beforeAll(() => app.install('--ignore-scripts', pack('verifier', app.folder), 'jose@6'));
afterAll(app.remove);

const page = readFileSync('verifier/docs/receipts.md', 'utf8');
const blocks = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
const [command, checkKey, checkPasskey] = blocks('sh');

const save = (name, data) => writeFileSync(join(app.folder, name), data);
const shell = (line, input?) => spawnSync('sh', ['-c', line], { cwd: app.folder, encoding: 'utf8', input });

/** Saves a receipt and its keys. `by` is a level, or a passkey. */
async function approve(by) {
  const { url, ann, bank } = await start(undefined, {
    receipts,
    requireSignature: true,
    selfie: selfieOptions,
  });
  const keys = await enrolAll(ann);
  const { prove } = typeof by === 'number' ? {} : await enrolPasskey(ann, by);
  const id = await bank.create();
  if (prove) await ann.answer(id, 'PAY', (await prove(await ann.tap(id, 'PAY'))).proof);
  else await phoneAt(url, keys).tap(id, by);
  const receipt = await receiptOf(bank, id);
  save('receipt.jws', receipt);
  save('jwks.json', JSON.stringify(await keysAt(url)));
  return receipt;
}

const raiseAmount = (receipt) =>
  forge(receipt, (payload) => ({ text: JSON.stringify(payload).replaceAll('840.00', '940.00') }));

test.each([
  ['a signer', 1, checkKey],
  ['a device key', 3, checkKey],
  ['an ECDSA passkey', newPasskey(), checkPasskey],
  ['an RSA passkey', newPasskey('rsa'), checkPasskey],
])('jose and openssl alone check the signature of %s, as the docs say', async (_, by, check) => {
  const receipt = await approve(by);
  app.node('open-receipt.mjs', blocks('js')[0]);
  expect(shell(check)).toMatchObject({ status: 0, stdout: 'Verified OK\n' });
  save('receipt.jws', await raiseAmount(receipt));
  app.node('open-receipt.mjs', blocks('js')[0]);
  expect(shell(check).status).toBe(1);
});

test('the command says what was approved, and refuses a changed amount', async () => {
  const receipt = await approve(3);
  expect(shell(command)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Valid:.*"ann".*840\.00.*pressed "Pay now".*does not prove/s),
  });
  expect(JSON.parse(shell(`${command.trim()} --json`).stdout)).toMatchObject({
    ok: true,
    answer: { action: 'PAY' },
  });
  save('receipt.jws', await raiseAmount(receipt));
  expect(shell(command)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('NOT VALID (invalid-device-signature)'),
  });
});

const direct = 'node_modules/.bin/stepup-verifier receipt';

test('it reads a receipt as people save one', async () => {
  const receipt = await approve(0);
  const spellings = [
    JSON.stringify({ response_code: 0, receipt }, null, 2),
    JSON.stringify(receipt),
    `\ufeff${receipt}\r\n`,
    Buffer.from(`\ufeff${receipt}\r\n`, 'utf16le'),
    receipt.replace(/.{76}/g, '$&\r\n'),
  ];
  expect(spellings.map((text) => shell(`${direct} - --jwks jwks.json`, text).status)).toEqual([
    0, 0, 0, 0, 0,
  ]);
});

test.each([
  ['missing.jws --jwks jwks.json', 'Cannot read missing.jws (ENOENT)'],
  ['jwks.json --jwks jwks.json', 'jwks.json: expected a compact JWS'],
  ['receipt.jws --jwks receipt.jws', 'receipt.jws: expected JSON'],
  ['receipt.jws --jwks package.json', 'package.json: The keys are no JSON Web Key Set'],
  ['receipt.jws', 'Usage:'],
  ['receipt.jws --keys jwks.json', "Unknown option '--keys'"],
])('receipt %s could not be checked, and says why', async (args, message) => {
  await approve(0);
  expect(shell(`${direct} ${args}`)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
