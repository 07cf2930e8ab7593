import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkDocument } from '../../src/cli/check-document.js';

const file = 'test/fixtures/generateRVN-request-levels.json';
const clean = readFileSync(file, 'utf8').replace('Example Timber', 'Müller & Søn 🌲');
const check = (text) => checkDocument(Buffer.from(text));
const stepup = (args, input = '') =>
  spawnSync(process.execPath, ['dist/esm/cli/main.js', ...args], { input, encoding: 'utf8' });

describe('the command', () => {
  test('prints what each button demands, and exits 0', () => {
    expect(stepup(['check', file])).toMatchObject({
      status: 0,
      stderr: '',
      stdout: `Valid: 4 buttons
  "Pay" sends "PAY": level 3, device authentication (DeviceLDA), no fallback
  "PayAlways" sends "PAY_TRUST": level 4, a selfie checked by the server (ServerBiometric), no fallback
  "Hold" sends "HOLD": level 1, the password (Password), asked again while attempts remain
  "Stop" sends "STOP": level 0, no authentication
`,
    });
  });

  test('--methods names the methods that a button may ask for', () => {
    const input = JSON.stringify([{ label: 'Pay', action: 'PAY', authlevel: 2, authenticator: 'pin' }]);
    expect(stepup(['check', '--methods', 'pin,strong', '-'], input)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('level 2, the method "pin"'),
    });
    expect(stepup(['check', '--methods', 'sms,strong', '-'], input)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('one of the methods "sms", "strong"'),
    });
    expect(stepup(['check', '--methods', 'pin,device', '-'], input)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"device" cannot be'),
    });
  });

  const without = '{"actions": [\n  {"label": "Pay", "action": "PAY", "authlevel": 3}\n]}';

  test('prints each fault with its place and code, and exits 1', () => {
    expect(stepup(['check', '-'], without)).toMatchObject({
      status: 1,
      stdout: `Invalid: 1 fault
  line 2, column 3: missing-authenticator (error 3628)
    actions[0].authenticator: found nothing; expected "DeviceLDA" for authlevel 3.
`,
    });
  });

  test.each([
    [
      without,
      1,
      { ok: false, errors: [{ errorCode: 3628, path: ['actions', 0, 'authenticator'], line: 2 }] },
    ],
    ['[', 1, { ok: false, errors: [{ code: 'invalid-json' }] }],
    [
      '[{"label":"a\u009b","action":"b"}]',
      0,
      { ok: true, value: { actions: [{ label: 'a\u009b', authlevel: 0 }] } },
    ],
  ])('--json prints only JSON (%#)', (input, status, json) => {
    const result = stepup(['check', '-', '--json'], input);
    expect([result.status, JSON.parse(result.stdout)]).toMatchObject([status, json]);
  });

  test('a label cannot steer the terminal, or forge a line', () => {
    const { stdout } = stepup(
      ['check', '-'],
      JSON.stringify([{ label: '\u001b[2J\u009b\u202e\nValid', action: 'A' }]),
    );
    expect(stdout).toContain('"\\u001b[2J\\u009b\\u202e\\nValid" sends "A"');
  });

  test.each([
    [[], 'Expected a command'],
    [['constructor'], 'found "constructor"'],
    [['check'], 'Expected one FILE'],
    [['check', file, file], 'found 2'],
    [['check', '--jsno', file], '--jsno'],
    [['check', 'missing.json'], 'Cannot read missing.json: there is no such file.'],
    [['check', 'test'], 'it is a folder'],
  ])('misuse exits 2 and names the cause: %j', (args, words) => {
    expect(stepup(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
  });

  test.each([
    [['--help'], /^Usage: stepup <command>/],
    [['check', '--help'], /^Usage: stepup check/],
    [['--version'], /^\d+\.\d+\.\d+\n$/],
  ])('%j exits 0', (args, output) => {
    expect(stepup(args)).toMatchObject({ status: 0, stdout: expect.stringMatching(output) });
  });
});

const utf16le = (text) => Buffer.from(text, 'utf16le');

describe.each([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16LE', (text) => utf16le(`\ufeff${text}`)],
  ['UTF-16BE', (text) => utf16le(`\ufeff${text}`).swap16()],
  ['UTF-16LE and no mark', utf16le],
  ['UTF-16BE and no mark', (text) => utf16le(text).swap16()],
])('a file with %s', (_, save) => {
  test('gives the same value, or the same faults on the same lines, as a clean one', () => {
    const faulty = clean.replace('"DeviceLDA"', '"FaceID"');
    expect(check(save(clean))).toEqual({ ok: true, value: check(clean).value });
    expect(check(save(faulty))).toEqual(check(faulty));
    expect(check(save(faulty)).errors).toMatchObject([{ code: 'unknown-authenticator', line: 28 }]);
  });
});

test.each([
  ['', 1, 'The input is empty'],
  [Buffer.from('[\n{"label":"Müller"}]', 'latin1'), 2, 'not UTF-8: the file may be in a code page'],
  [utf16le('\ufeff[\n\n]').subarray(0, -1), 3, 'not UTF-16LE: the file may be cut off'],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x5b, 0, 0, 0]), 1, 'UTF-32'],
  ['[\n{"label": "a",\n}]', 3, 'a trailing comma'],
  ['[\n// pay\n]', 2, 'comments are not allowed'],
  ['[\n{“label”: 1}]', 2, 'found the quote “'],
  ['[\n{label: 1}]', 2, 'found "label"; expected text in double quotes'],
  ['```json\n[]\n```', 1, 'a Markdown fence'],
  ['[\n\u00a0{}]', 2, 'invisible character U+00A0'],
  ['[\n{}\n{}]', 3, 'a comma is missing'],
  ['{}\n{}', 2, 'one request per file'],
  ['[\n{"label": "a"', 2, 'it may be cut off'],
  ['['.repeat(100_000), 1, 'nested too deeply'],
  [' '.repeat(5_000_001), 1, 'larger than 5000000 bytes'],
])('a broken file gets its cause and line (%#)', (input, line, words) => {
  expect(check(input).errors).toMatchObject([{ line, message: expect.stringContaining(words) }]);
});

test('a key given twice is refused where the values differ, since JSON.parse would keep the lower level', () => {
  const twice = (second) =>
    check(`[{"label": "a", "action": "b", "authlevel": "1",\n "authlevel": ${second}}]`);
  expect(twice(0).errors).toMatchObject([{ code: 'conflicting-keys', path: [0, 'authlevel'], line: 2 }]);
  expect(twice(1).value.actions[0].authlevel).toBe(1);
});

test('a fault is placed at its key, however that is spelt', () => {
  const { errors } = check('{"Actions": [{"label": "a",\n"action": "b",\n"Auth_Level": 7}]}');
  expect(errors).toMatchObject([{ path: ['actions', 0, 'authlevel'], line: 3, column: 15 }]);
});

const requestWith = (change) => JSON.stringify({ ...JSON.parse(clean), ...change }, null, 1);

test('of 8,000 faults the first 50 in the file are listed, and the rest counted', () => {
  const label = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`key${index}`, index]));
  const input = requestWith({ msg: Array(40).fill({ lng: 'en', subject: '', message: 'Pay?', label }) });
  const { errors, omitted } = check(input);
  expect([errors.length, omitted, errors.at(-1).path]).toEqual([50, 7950, ['msg', 0, 'label', 'key49']]);
  expect(input.split('\n')[errors.at(-1).line - 1]).toContain('"key49"');
  expect(stepup(['check', '-'], input).stdout).toMatch(
    /^Invalid: 8000 faults\n(.*\n){100} {2}7950 more faults left out\n$/,
  );
}, 60_000);

test('keys given twice are counted too', () => {
  const keys = Array.from({ length: 8001 }, (_, index) => `"a": ${index}`);
  expect(check(clean.replace('{', `{"controls": {${keys}},`))).toMatchObject({ ok: false, omitted: 7950 });
});

test('two buttons with one label are a fault', () => {
  const buttons = '[{"label": "Pay", "action": "YES"},\n{"label": "Pay", "action": "NO"}]';
  expect(check(buttons).errors).toMatchObject([{ code: 'duplicate-action', path: [1, 'label'], line: 2 }]);
});

test.each([
  [
    { message: 'Pay Orla Joinery\u202e 9100 EUR' },
    'text-direction',
    'msg[0].message: found U+202E at character 17',
  ],
  [{ label: { Pay: 'Pay \u2067now' } }, 'text-direction', 'msg[0].label.Pay: found U+2067'],
  [{ subject: 'Timber \ud83c' }, 'broken-character', 'found U+D83C at character 8'],
  [{ label: { Pay: 'OK', Stop: 'OK\u200b ' } }, 'same-caption', 'send "PAY" and "STOP" both show "OK"'],
])('%j is valid, with a warning', (change, code, words) => {
  const msg = [{ ...JSON.parse(clean).msg[0], ...change }];
  expect(check(requestWith({ msg }))).toMatchObject({
    ok: true,
    value: { msg },
    warnings: [{ code, message: expect.stringContaining(words) }],
  });
});

test('the command shows number matching, and warns without failing', () => {
  const input = JSON.stringify([{ label: 'Pay\u202e', action: 'PAY', authlevel: 1, match_number: true }]);
  const { status, stdout } = stepup(['check', '-'], input);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /level 1, .*\(number matching\)\n1 warning\n {2}line 1, column 11: text-direction\n/,
  );
  expect(stdout).not.toContain('\u202e');
});
