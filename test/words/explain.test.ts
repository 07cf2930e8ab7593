import { buildSync } from 'esbuild';
import { explain } from 'stepup-engine';
import { expect, test } from 'vitest';
import { cancelReasons, failureReasons } from '../../src/protocol/outcome.js';
import { details } from '../../src/words/details.js';

const failed = (reason, more) => ({ status: 'failed', reason, ...more });
const endings = [
  ...failureReasons.map((reason) => failed(reason)),
  ...cancelReasons.map((reason) => ({ status: 'cancelled', reason })),
  { status: 'submitted' },
  { status: 'unconfirmed' },
];

test('each ending has a sentence of its own, and no sentence has a developer’s words', () => {
  expect(new Set(endings.map((ending) => explain(ending).sentence)).size).toBe(endings.length);
  for (const ending of [...endings, ...Object.keys(details).map((detail) => failed('refused', { detail }))]) {
    const { sentence, next, advice } = explain(ending);
    expect(sentence).toMatch(/^[A-Z].+\.$/);
    expect(sentence).not.toMatch(/adapter|engine|credential|dispose|verifier/i);
    expect(advice === '').toBe(next === 'none');
  }
});

test.each([
  [failed('refused', { detail: 'unauthenticated' }), 'sign-in'],
  [failed('adapter-error', { detail: 'unauthenticated' }), 'sign-in'],
  [failed('not-enrolled'), 'enrol'],
  [failed('not-enrolled', { detail: 'credential-too-new' }), 'new-request'],
  [failed('not-verified', { detail: 'wrong-number' }), 'try-again'],
  [failed('refused', { detail: 'wrong-number' }), 'new-request'],
  [failed('refused', { detail: 'rate-limited' }), 'wait'],
  [failed('face-mismatch', { retryAfterMs: 5000 }), 'wait'],
  [failed('already-answered'), 'check-history'],
  [{ ok: false, reason: 'permission-denied', detail: 'camera-denied' }, 'open-settings'],
])('%j leads to %s', (ending, next) => {
  expect(explain(ending).next).toBe(next);
});

test('unconfirmed never reads as failed, whatever comes with it', () => {
  const plain = explain({ status: 'unconfirmed' });
  expect(plain).toMatchObject({ tone: 'warning', next: 'check-history' });
  expect(Object.values(plain).join(' ')).not.toMatch(/fail|not recorded|nothing|try again/i);
  expect(explain({ status: 'unconfirmed', reason: 'refused', detail: 'no-reply', retryAfterMs: 9 })).toEqual(
    plain,
  );
});

test.each(['from-a-later-version', 'constructor', '__proto__', 'submitted'])(
  'the detail %s falls back on the reason',
  (detail) => {
    expect(explain(failed('timeout', { detail }), { details: {} })).toEqual(explain(failed('timeout')));
  },
);

test.each([
  [1, '1 second'],
  [60_001, '2 minutes'],
  [86_400_000, '24 hours'],
])('a lock of %i ms lasts %s', (retryAfterMs, text) => {
  expect(explain(failed('locked-out', { retryAfterMs })).advice).toBe(`Try again in ${text}.`);
});

test('an app’s general words come before our exact ones, and its exact ones before both', () => {
  const words = {
    titles: { failed: 'Nicht gespeichert' },
    sentences: { 'locked-out': 'Gesperrt.' },
    advice: { wait: 'Bitte warten.' },
  };
  const locked = failed('locked-out', { detail: 'selfie-locked', retryAfterMs: 2000 });
  expect(explain(locked, words)).toEqual({
    tone: 'error',
    title: 'Nicht gespeichert',
    sentence: 'Gesperrt.',
    next: 'wait',
    advice: 'Bitte warten.',
  });
  expect(
    explain(locked, { ...words, details: { 'selfie-locked': 'Kein Selfie.' }, waitFor: (ms) => `${ms} ms` }),
  ).toMatchObject({ sentence: 'Kein Selfie.', advice: '2000 ms' });
});

test('an app that does not use the words or the language names does not ship them', () => {
  const bundleOf = (names) =>
    buildSync({
      stdin: { contents: `export { ${names} } from './src/index.ts'`, resolveDir: '.' },
      bundle: true,
      packages: 'external',
      format: 'esm',
      write: false,
    }).outputFiles[0].text;
  expect(bundleOf('createStepUp')).not.toMatch(/Your session has ended|afrikaans/);
  expect(bundleOf('explain')).toContain('Your session has ended');
  expect(bundleOf('explain')).not.toContain('xstate');
});

test('a method that has run out of attempts is not explained as a wrong password', () => {
  expect(explain(failed('attempts-exhausted', { authlevel: 1 })).sentence).toMatch(/password/);
  expect(explain(failed('attempts-exhausted', { authlevel: 2 })).sentence).toMatch(/^This check is locked/);
});
