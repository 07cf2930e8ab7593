import { expect, test } from 'vitest';
import { numbered } from '../requests/support.js';
import { requestWith } from '../support/host.js';
import { start, times } from '../support/start.js';

test('numbers vary, and keep their leading zeros', async () => {
  const { bank } = await start(undefined, { numberDigits: 2 });
  const numbers = await times(60, async () => (await bank.generate(requestWith(numbered))).match_number);
  expect(numbers.join(' ')).toMatch(/^(\d\d ?){60}$/);
  expect(new Set(numbers).size).toBeGreaterThan(20);
});

test('the reply to a body with thousands of faults, or with huge keys, is small', async () => {
  const { bank } = await start();
  const label = Object.fromEntries(Array.from({ length: 150 }, (_, index) => [index, 0]));
  const twice = Array.from({ length: 5000 }, (_, index) => `"${index}":1,"${index}":2`);
  for (const path of ['/generateRVN.htm', '/cancelRVN.htm']) {
    for (const body of [
      requestWith({ msg: Array(150).fill({ label }) }),
      `{${twice}}`,
      `{"${'k'.repeat(100_000)}":{${twice}}}`,
      JSON.stringify(Array(100_000).fill(0)),
    ]) {
      const reply = await bank.call('POST', path, body);
      expect([reply.http, JSON.stringify(reply).length < 80_000]).toEqual([400, true]);
    }
  }
});
