import fc from 'fast-check';
import { validateRequest } from 'stepup-engine';
import { expect, test } from 'vitest';
import { checkDocument } from '../../src/cli/check-document.js';
import { decode } from '../../src/json/decode.js';
import { parseJson } from '../../src/json/parse-json.js';
import { parseRequestJson, validateRequestWithFaultLimit } from '../../src/json/request-json.js';
import { damagedJson } from '../support/damaged-json.js';
import { fixture } from '../support/engine.js';
import { runs } from '../support/property.js';

const request = fixture('generateRVN-request-levels');

function attempt(text) {
  try {
    return { ok: true, value: JSON.parse(text) };
  } catch {
    return { ok: false };
  }
}

test('damaged bytes never throw: the reader agrees with JSON.parse, and each fault has a place', () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.oneof({ weight: 9, arbitrary: damagedJson(request) }, fc.uint8Array()), (bytes) => {
      const result = checkDocument(bytes);
      verdicts.add(result.errors?.[0].code);
      for (const { line, column, message } of result.errors ?? []) {
        expect(Math.min(line, column)).toBeGreaterThan(0);
        expect(message).not.toBe('Not JSON.');
      }
      const { text } = decode(bytes);
      if (text === undefined) return;
      const { ok, value, fault } = parseJson(text);
      if (!fault?.message.includes('too deeply')) expect({ ok, value }).toEqual(attempt(text));
    }),
    runs(1000),
  );
  expect([...verdicts]).toEqual(
    expect.arrayContaining([undefined, 'invalid-json', 'invalid-encoding', 'invalid-field']),
  );
}, 60_000);

test('whatever JSON.stringify writes loses nothing, and a value after it is found', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 4, stringUnit: 'binary' }), fc.nat(2), (controls, indent) => {
      const text = JSON.stringify({ controls, last: [0, 'here'] }, null, indent);
      const parsed = parseRequestJson(text);
      expect(parsed.conflicts).toEqual([]);
      const { line, column } = parsed.locate(['last', 1]);
      expect(text.split('\n')[line - 1].slice(column - 1)).toMatch(/^"here"/);
    }),
    runs(500),
  );
}, 60_000);

test('the first bad byte is placed exactly, wherever it is', () => {
  fc.assert(
    fc.property(fc.nat(3000), (lines) => {
      const bytes = Buffer.concat([Buffer.from(`[${'é€\n'.repeat(lines)}ab`), Buffer.from([0xff, 0x0a])]);
      expect(decode(bytes).fault).toMatchObject({ line: lines + 1, column: lines === 0 ? 4 : 3 });
    }),
    runs(50),
  );
});

const conflictsIn = (text) => parseRequestJson(text).conflicts;

test.each([
  ['9007199254740993', '9007199254740992'],
  ['12345678901234567890', '12345678901234567000'],
  ['0.10000000000000000001', '0.1'],
  ['1e999', 'null'],
  ['-1E+999', 'null'],
  ['1e-999', '0'],
  ['4e-324', '5e-324'],
  ['-0', '0'],
  ['-0.0', '0'],
])('%s in controls is named, since it would become %s', (number, kept) => {
  expect(conflictsIn(`{"Controls": {"ids": [1,\n ${number}]}}`)).toMatchObject([
    {
      path: ['Controls', 'ids', 1],
      line: 2,
      column: 2,
      message: expect.stringContaining(`found ${number}, which would become ${kept};`),
    },
  ]);
});

test.each([
  '0',
  '0.00',
  '0e5',
  '-1',
  '1.50',
  '1e3',
  '9007199254740992',
  '0.30000000000000004',
  '840.000000000000000000',
  '1000000000000000000000',
  '5e-324',
])('%s survives', (number) => {
  expect(conflictsIn(`{"controls": ${number}}`)).toEqual([]);
});

test('a level is never rounded down to 0, and a number in a field that is dropped is no fault', () => {
  expect(conflictsIn('{"actions": [{"auth_level": 3e-999}]}')).toHaveLength(1);
  expect(conflictsIn('{"trace_id": 12345678901234567890}')).toEqual([]);
});

test.each([
  ['{"a": 1, "\\u0061": 2}', 1],
  ['{"a": 1, "b": 2, "a": 3, "c": 4}', 1],
  ['{"__proto__": 1, "__proto__": 2}', 1],
  ['[{"a": {"b": [1]}, "a": {"b": [2]}}]', 1],
  ['{"controls": {"a": 9007199254740993, "a": 9007199254740992}}', 1],
  ['{"controls": {"a": 1e999, "a": null}}', 1],
  ['{"a": {"b": [1]}, "a": { "b": [ 1 ] }}', 0],
  ['{"a": {"a": 1}, "b": {"a": 2}}', 0],
])('%s has %i conflicts', (text, count) => {
  expect(conflictsIn(text)).toHaveLength(count);
});

test('odd keys and characters are kept exactly, through validation and storage', () => {
  const odd = '{"__proto__":"half \\ud83c and \\u0000"}';
  const text = JSON.stringify({
    ...request,
    controls: 'ODD',
    msg: [{ ...request.msg[0], label: 'ODD' }],
  }).replaceAll('"ODD"', odd);
  const { value } = validateRequest(parseRequestJson(text).value);
  expect([value.controls, value.msg[0].label].map((part) => JSON.stringify(part))).toEqual([odd, odd]);
});

test('a server words 50 faults and no more, and accepts just what validateRequest does', () => {
  const body = { ...request, msg: Array(200).fill({}) };
  expect(validateRequestWithFaultLimit(body).errors).toEqual(validateRequest(body).errors.slice(0, 50));
  expect(validateRequestWithFaultLimit(request)).toEqual(validateRequest(request));
});

test('the largest request has room for its keys, and a body with more is refused unparsed', () => {
  const actions = Array.from({ length: 50 }, (_, index) => ({
    label: `${index}`,
    action: `${index}`,
    authlevel: 0,
  }));
  const label = Object.fromEntries(actions.map(({ label }) => [label, 'a: b']));
  const largest = { ...request, actions, msg: Array(200).fill({ ...request.msg[0], label }) };
  expect(validateRequestWithFaultLimit(parseRequestJson(JSON.stringify(largest)).value).ok).toBe(true);
  expect(
    parseRequestJson(JSON.stringify({ ...largest, controls: Array(2000).fill({ a: 1 }) })).fault,
  ).toMatchObject({ code: 'too-large', message: expect.stringContaining('more than 12000 keys') });
});
