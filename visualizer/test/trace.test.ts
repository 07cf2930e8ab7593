import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { damagedJson } from '../../test/support/damaged-json.js';
import { runs } from '../../test/support/property.js';
import { formatDuration } from '../src/attempts/format.js';
import { maxTraceBytes, readTrace, writeTrace } from '../src/attempts/trace.js';
import { buildChart } from '../src/chart/chart.js';

// Saved by the first release. It must open in every later one, so it is never saved again.
const saved = readFileSync('visualizer/test/fixtures/trace-v1.json', 'utf8');
const read = (content) => readTrace(Buffer.from(content));

function changed(change) {
  const trace = JSON.parse(saved);
  change(trace);
  return JSON.stringify(trace, null, 2);
}

test('a trace of version 1 opens, with its own charts', () => {
  const { sessions: attempts } = read(saved);
  expect(
    attempts.map(({ label, chart, outcome, steps }) => [label, chart.id, outcome, steps.at(-1).state]),
  ).toEqual([
    ['Bestätigen', 'level1', { status: 'submitted' }, 'onUpdateNotification'],
    ['Approve', 'level1', { status: 'cancelled', reason: 'user-cancelled' }, 'onUpdateNotification'],
    ['Approve', 'level3', { status: 'failed', reason: 'locked-out', retryAfterMs: 30_000 }, 'blocked'],
    ['Approve', 'level4', undefined, 'selfieCapture'],
  ]);
  expect(attempts[0].steps[3]).toMatchObject({
    event: { type: 'done.invoke.verify', data: { ok: false, reason: 'wrong-password' } },
    taken: [{ source: 'level1.verifyingPassword', eventType: 'done.invoke.verify', index: 1 }],
    attemptsLeft: 2,
  });
});

test("an outcome's detail is saved and read again, still as version 1", () => {
  const detailed = changed((trace) => (trace.attempts[2].outcome.detail = 'selfie-locked'));
  expect(JSON.parse(writeTrace(read(detailed).sessions))).toEqual(JSON.parse(detailed));
});

test('saving what was opened loses nothing, and keeps no unknown field', () => {
  const { sessions: attempts } = read(
    changed((trace) => Object.assign(trace.attempts[0].steps[2].event, { password: 'x' })),
  );
  expect(JSON.parse(writeTrace(attempts))).toEqual(JSON.parse(saved));
});

test.each([
  ['a byte-order mark', `\ufeff${saved}`],
  ['CRLF', saved.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\ufeff${saved}`, 'utf16le')],
])('a trace saved again with %s reads the same', (_, content) => {
  expect(read(content)).toEqual(read(saved));
});

test('a trace whose keys were sorted keeps the order of its flow', () => {
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)))
      : value;
  const { chart } = read(JSON.stringify(JSON.parse(saved), sorted)).sessions[3];
  expect(
    buildChart(chart)
      .children.map(({ name }) => name)
      .join(' '),
  ).toBe('updateNotification selfieConfirmation selfieCapture liveness submitting onUpdateNotification');
});

describe('a file that is no trace is refused with the cause', () => {
  const nested = (depth) => ({
    id: 'a',
    type: 'compound',
    order: 0,
    on: {},
    states: depth ? { a: nested(depth - 1) } : {},
  });
  const many = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [index, nested(0)]));

  test.each([
    ['empty', '', /^It is empty\.$/],
    ['a picture', Buffer.from([0x89, 0x50, 0x4e, 0x47]), /^It is not a trace/],
    ['a log', 'INFO started', /^It is not a trace/],
    ['cut off', saved.slice(0, saved.indexOf('"steps"')), /^Line \d+: Not JSON: the input ends too early/],
    ['in a code page', Buffer.from(saved, 'latin1'), /^Line 9: Found bytes that are not UTF-8/],
    ['with a comment on top', `// From QA\n${saved}`, /^Line 1: Not JSON: comments are not allowed/],
    ['other JSON', '{ "actions": [] }', /JSON, but not a trace/],
    ['a key twice', saved.replace('"authlevel": 1', '"authlevel": 1, "authlevel": 0'), /found the key twice/],
    ['newer', changed((trace) => (trace.version = 2)), /version is 2.*newer stepup-engine/],
    [
      'no attempts',
      changed((trace) => (trace.attempts = [])),
      /attempts: found a list of 0; expected at least 1/,
    ],
    [
      'a wrong level',
      changed((trace) => (trace.attempts[0].authlevel = 7)),
      /^Line 10: attempts\[0\]\.authlevel: found 7; expected one of 0, 1, 2, 3, 4\.$/,
    ],
    [
      'a time that is no date',
      changed((trace) => (trace.attempts[0].steps[0].at = 1e20)),
      /steps\[0\]\.at: found/,
    ],
    [
      'a missing chart',
      changed((trace) => trace.charts.pop()),
      /attempts\[3\]\.chart: found 2; expected the place/,
    ],
    [
      'an attempt twice',
      changed((trace) => trace.attempts.push(trace.attempts[0])),
      /attempts\[4\]\.id: found/,
    ],
    ['an empty chart', changed((trace) => (trace.charts[0].states = {})), /expected a chart with a state/],
    ['a deep chart', changed((trace) => (trace.charts[0] = nested(17))), /nested less deeply/],
    [
      'a huge chart',
      changed((trace) => (trace.charts[0].states = many)),
      /at most 500 states and transitions/,
    ],
  ])('%s', (_, content, message) => {
    expect(read(content)).toEqual({ ok: false, message: expect.stringMatching(message) });
  });

  test('too large', () => {
    expect(readTrace(new Uint8Array(maxTraceBytes + 1)).message).toContain('larger than 50 MB');
  });
});

test.each([
  [-5, '0 ms'],
  [999.6, '1.0 s'],
  [59_960, '1 min'],
  [61_000, '1 min 1 s'],
])('%d ms reads as %s', (milliseconds, text) => {
  expect(formatDuration(milliseconds)).toBe(text);
});

test('a damaged trace opens or is refused with a cause, and never throws', () => {
  const [{ steps, ...attempt }] = JSON.parse(saved).attempts;
  const small = { ...JSON.parse(saved), attempts: [{ ...attempt, chart: 0, steps: steps.slice(0, 2) }] };
  small.charts.length = 1;
  const results = new Set();
  fc.assert(
    fc.property(damagedJson(small), (bytes) => {
      const result = readTrace(bytes);
      results.add(result.ok);
      if (result.ok) expect(result.sessions.map(({ chart }) => buildChart(chart))).not.toEqual([]);
      else expect(result.message).toMatch(/^(It|Line \d+).+\.$/);
    }),
    runs(400),
  );
  expect(results.size).toBe(2);
}, 60_000);

test('no text of a trace can turn the page around', () => {
  const { sessions: attempts } = read(
    changed(({ attempts: [first], charts }) => {
      first.label = 'Pay\u202e 9100';
      first.outcome.status = 'submitted\u2067';
      charts[0].description = '\u2069\u202eA chart';
    }),
  );
  expect(attempts[0]).toMatchObject({
    label: 'Pay 9100',
    outcome: { status: 'submitted' },
    chart: { description: 'A chart' },
  });
});
