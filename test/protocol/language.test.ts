import { localize } from 'stepup-engine';
import { afterEach, expect, test, vi } from 'vitest';
import cases from './language-cases.json' with { type: 'json' };

const choose = (wanted, offered) =>
  localize(
    { messages: offered.map((lng) => ({ lng, subject: '', message: '', label: {} })), actions: [] },
    wanted,
  ).language;

afterEach(() => vi.unstubAllGlobals());

test.each(cases)('%j of %j is %s, with or without Intl', (wanted, offered, chosen) => {
  expect(choose(wanted, offered)).toBe(chosen);
  vi.stubGlobal('Intl', undefined);
  expect(choose(wanted, offered)).toBe(chosen);
});

test('each name that Intl has for a two-letter code is found, as is a rarer one', () => {
  const names = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = [...letters.flatMap((a) => letters.map((b) => a + b)), 'chr'].filter((code) =>
    names.of(code),
  );
  expect(codes.length).toBeGreaterThan(180);
  expect(codes.filter((code) => choose(code, ['None', names.of(code)]) === 'None')).toEqual([]);
});
