// The receipt command, in this process. ../receipts/receipts.package.test.ts runs the installed one.
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runReceiptCommand } from '../../src/cli/receipt-command.js';
import { approve } from '../support/approve.js';
import { newPasskey } from '../support/passkey.js';

/** Saves a passkey's receipt and its keys, and gives the function that runs the command on them. */
async function prepare() {
  const { receipt, jwks } = await approve(3, { passkey: newPasskey() });
  const folder = mkdtempSync(join(tmpdir(), 'stepup-'));
  const [receiptFile, keyFile] = [join(folder, 'receipt.jws'), join(folder, 'jwks.json')];
  writeFileSync(receiptFile, receipt);
  writeFileSync(keyFile, JSON.stringify(jwks));
  const [log, error] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  onTestFinished(() => {
    rmSync(folder, { recursive: true });
    vi.restoreAllMocks();
  });
  async function run(flags = [], file = receiptFile) {
    const status = await runReceiptCommand(['receipt', file, '--jwks', keyFile, ...flags]);
    const [stdout, stderr] = [log, error].map(({ mock }) => mock.calls.join('\n'));
    for (const spy of [log, error]) spy.mockClear();
    return { status, stdout, stderr };
  }
  return { receipt, jwks, receiptFile, keyFile, run };
}

const unchecked = (words) => ({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
const toUtf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test("the flags name a passkey's site", async () => {
  const { run } = await prepare();
  const origins = ['--origin', 'https://bank.example', '--origin', 'https://other.example'];
  expect(await run(['--rp-id', 'bank.example', ...origins])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /rpId "bank.example" \(as expected\)\n +origin "https:\/\/bank.example" \(as expected\)/,
    ),
  });
  expect(await run(['--rp-id', 'other.example'])).toMatchObject({
    status: 1,
    stdout:
      'NOT VALID (invalid-device-signature): The passkey signed for another site: its rpId is "bank.example", not "other.example".',
  });
  const { status, stdout } = await run(['--origin', 'https://other.example', '--json']);
  expect([status, JSON.parse(stdout).detail]).toEqual([1, 'wrong-origin']);
});

test('a wrong flag stops the check, and is named', async () => {
  const { run } = await prepare();
  for (const [flags, words] of [
    [['--rpid', 'bank.example'], "Unknown option '--rpid'"],
    [['--rp-id', ''], '--rp-id: expected a domain'],
    [['--rp-id', 'other.example', '--rp-id', 'bank.example'], '--rp-id: expected one domain'],
    [['--origin', 'bank.example'], '--origin: expected an origin'],
    [['--top-origin', '*'], '--top-origin: expected an origin'],
    [['--max-bytes', '32MB'], '--max-bytes: found "32MB"'],
  ])
    expect(await run(flags)).toEqual(unchecked(words));
  expect(await run(['--jwks', '-'], '-')).toEqual(unchecked('Only one of the two files'));
});

test('both files are read as people save them, also where the receipt is at the limit', async () => {
  const { receipt, jwks, receiptFile, keyFile, run } = await prepare();
  const expected = await run();
  expect(expected.status).toBe(0);
  const reply = JSON.stringify({ response_code: 0, receipt }, null, 2);
  const wrapped = receipt.replace(/.{64}/g, '$&\r\n');
  for (const save of [(text) => `\ufeff${text}\r\n`, toUtf16, (text) => toUtf16(`${text}\n`).swap16()]) {
    writeFileSync(keyFile, save(JSON.stringify(jwks, null, 2)));
    for (const text of [receipt, reply, JSON.stringify(receipt), wrapped]) {
      writeFileSync(receiptFile, save(text));
      expect(await run(['--max-bytes', String(receipt.length)])).toEqual(expected);
    }
  }
});

test('a damaged key set, a saved refusal and an empty file are named as what they are', async () => {
  const { jwks, receiptFile, keyFile, run } = await prepare();
  writeFileSync(keyFile, JSON.stringify({ keys: [{ ...jwks.keys[0], x: 'AAAA' }] }));
  expect(await run()).toEqual(unchecked('jwks.json: The key that signed, keys[0], is not'));
  writeFileSync(keyFile, '{\n  "keys": [{},]\n}');
  expect(await run()).toEqual(unchecked('jwks.json: expected JSON. See line 2'));
  writeFileSync(receiptFile, '\r\n');
  expect(await run()).toEqual(unchecked('receipt.jws: it is empty.'));
  writeFileSync(
    receiptFile,
    JSON.stringify({ response_code: 1, error_code: 3558, error_message: 'No\u001b such id.' }),
  );
  expect(await run()).toEqual(unchecked("the verifier's refusal, not a receipt: No\\u001b such id."));
});

test('a file past its limit is refused, and is not read to its end', async () => {
  const { receipt, receiptFile, keyFile, run } = await prepare();
  const overLimit = (limit) => unchecked(`over the limit of ${limit} bytes`);
  expect(await run(['--max-bytes', String(receipt.length - 1)])).toEqual(overLimit(receipt.length - 1));

  function* endlessInput() {
    for (;;) yield Buffer.alloc(1000, 'a');
  }
  vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from(endlessInput()));
  expect(await run(['--max-bytes', '10000'], '-')).toEqual(overLimit(10_000));

  writeFileSync(keyFile, JSON.stringify({ keys: Array(100_000).fill({}) }));
  expect(await run()).toEqual(unchecked('jwks.json: the JSON has more than 100000 values'));
  truncateSync(keyFile, 4 * 2 ** 20 + 1);
  expect(await run()).toEqual(overLimit(4 * 2 ** 20));
  truncateSync(receiptFile, 80 * 2 ** 20);
  expect(await run()).toEqual(overLimit(32 * 2 ** 20));
});
