// How often one fixed recording of the owner fits before a lock.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chanceBeforeLock, delayingPlans, plans } from '../../../test/support/odds.js';
import { applyPose, nextInstruction, startProgress } from '../../src/selfie/guided/progress.js';
import { frameOf } from '../support/authenticators.js';
import { approval } from '../support/host.js';
import { advance, start } from '../support/start.js';
import { guidedOptions } from '../support/text-guide.js';

const [left, right] = ['turn-left', 'turn-right'];
const challenges = Array.from({ length: 64 }, (_, bits) =>
  Array.from({ length: 6 }, (_, index) => ((bits >> index) & 1 ? left : right)),
);

function fits(movements, recording) {
  let progress = { movements, seen: 0, doubts: 0 };
  for (const sight of recording) {
    progress = applyPose(progress, { ok: true, ...sight });
    if (progress.ok === false) return false;
    if (!nextInstruction(progress)) return true;
  }
  return false;
}

test('a recording fits at most one guided challenge, however long it loops and whatever its frames show', () => {
  const sight = fc.record({
    pose: fc.constantFrom(left, right, 'straight', 'between'),
    doubt: fc.constantFrom(undefined, undefined, undefined, 'flat-face'),
  });
  let fitting = 0;
  fc.assert(
    fc.property(fc.array(sight, { minLength: 1, maxLength: 30 }), (clip) => {
      const looped = Array(12).fill(clip).flat();
      const { length } = challenges.filter((movements) => fits(movements, looped));
      fitting += length;
      return length <= 1;
    }),
    { seed: 4, numRuns: 500 },
  );
  expect(fitting).toBeGreaterThan(50);
});

test('guided challenges are drawn evenly from all but the two that a shaking head fits', () => {
  const counts = new Map();
  for (let draw = 0; draw < 62_000; draw++) {
    const key = startProgress(6).movements.join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  expect(counts.size).toBe(62);
  // Eight standard deviations.
  expect(Math.max(...counts.values())).toBeLessThan(1250);

  const shaking = Array(10).fill([left, 'between', 'straight', right, 'straight']).flat();
  for (const from of [0, 2]) {
    const recording = shaking.slice(from).map((pose) => ({ pose }));
    expect([...counts.keys()].filter((key) => fits(key.split(','), recording))).toEqual([]);
  }
});

test.each([...plans, ...delayingPlans].map((plan) => [plan]))(
  'by default it is at most 15%%, for an attacker who begins %j',
  async (plan) => {
    const { ann, bank } = await start(undefined, guidedOptions());
    await ann.enrolFace({ frames: [frameOf('ann')], approval });
    const call = await ann.tap(await bank.create(), 'TRUST');
    const { chance, tries } = await chanceBeforeLock(ann, call, frameOf('ann'), plan, advance);
    expect(tries).toBeGreaterThanOrEqual(5);
    expect(chance).toBeLessThanOrEqual(0.15);
  },
);
