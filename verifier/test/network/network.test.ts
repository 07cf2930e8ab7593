// Real engines and clients against a real verifier, through a network that drops, repeats, delays and reorders.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { runs } from '../../../test/support/property.js';
import { openBank } from './bank.js';
import { plans } from './plans.js';
import { play } from './play.js';
import { hardCases, hardCasesOfNumbers, rules } from './rules.js';

/** What the verifier saw and each tap's outcome, for a failure's message. */
function accountOf({ taps, deliveries, errors, record }) {
  const start = deliveries[0].at;
  const events = [
    ...deliveries.map(({ at, device, tap, serial, step, status, reply }) => [
      at,
      `device ${device}, tap ${taps.indexOf(tap)}, request ${serial}: ${step} got ${status} ${reply?.reason ?? reply?.error ?? ''} ${reply?.detail ?? ''}`,
    ]),
    ...taps.map(({ endedAt = Infinity, device, action, outcome }, index) => [
      endedAt,
      `device ${device}, tap ${index} on ${action} ENDS ${outcome?.status} ${outcome?.reason ?? ''} ${outcome?.detail ?? ''}`,
    ]),
  ].sort(([a], [b]) => a - b);
  const lines = events.map(([at, text]) => `${at - start} ms: ${text}`);
  return [...lines, ...errors, `record: ${record.status} ${record.action_response}`].join('\n');
}

async function check({ requireSignature, withNumbers, cases, count }) {
  // The back-off of a watch has jitter, which would keep a seed from repeating its run.
  vi.spyOn(Math, 'random').mockReturnValue(0.5);
  const bank = await openBank({ requireSignature });
  const reached = Object.fromEntries(Object.keys(cases).map((name) => [name, 0]));

  const property = fc.asyncProperty(plans({ withNumbers }), async (plan) => {
    const story = await play(bank, plan);
    const broken = Object.keys(rules).filter((name) => !rules[name](story, bank));
    if (broken.length > 0) throw new Error(`Broken: ${broken.join('; ')}\n${accountOf(story)}`);
    for (const [name, isCase] of Object.entries(cases)) if (isCase(story)) reached[name] += 1;
  });
  await fc.assert(property, { ...runs(count), unbiased: true });

  if (process.env.RUNS) console.table(reached);
  expect(
    Object.keys(reached).filter((name) => reached[name] === 0),
    'hard cases that no run reached',
  ).toEqual([]);
}

const timeout = 120_000 * Number(process.env.RUNS ?? 1);

test("outcomes and the bank's record agree, whatever the network does", { timeout }, () =>
  check({ cases: hardCases, count: 90 }),
);

test('they also agree with a signature at every level, and a number to match', { timeout }, () =>
  check({
    requireSignature: true,
    withNumbers: true,
    cases: { ...hardCases, ...hardCasesOfNumbers },
    count: 110,
  }),
);
