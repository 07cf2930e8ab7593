import { explain } from 'stepup-engine';
import { describe, expect, test } from 'vitest';
import { openSlowLink } from './slow-link.js';

const tooSlow = 'failed not-verified slow-connection';

const usable = [
  { kbits: 10_000, delayMs: 50 },
  { kbits: 150, delayMs: 2000 },
  { kbits: 100, delayMs: 50 },
  { kbits: 100, delayMs: 2000 },
  { kbits: 60, delayMs: 300 },
  { kbits: 10_000, delayMs: 5000 },
  { kbits: 300, delayMs: 1000, frameBytes: 150_000 },
  { providerMs: 5000 },
];

describe('a guided selfie', () => {
  test.each(usable)('passes over %j', async (conditions) => {
    expect(await (await openSlowLink(conditions)).tap()).toBe('submitted');
  });

  test.each(usable)('tells a person who does not move so, and counts it, over %j', async (conditions) => {
    const { tap, counted } = await openSlowLink({ ...conditions, reactionMs: Infinity });
    expect(await tap()).toBe('failed liveness-failed no-movement');
    expect(await counted()).toBe(1);
  });

  test.each([
    [3000, {}],
    [7000, {}],
    [9000, { stepMs: 10_000 }],
  ])('leaves a person who needs %i ms that time on a slow link', async (reactionMs, options) => {
    const { tap } = await openSlowLink({ kbits: 150, delayMs: 2000, reactionMs }, options);
    expect(await tap()).toBe('submitted');
  });

  test.each([
    { kbits: 40, delayMs: 300 },
    { kbits: 15, delayMs: 300 },
    { kbits: 150, delayMs: 8000 },
    { kbits: 30, delayMs: 300, frameBytes: 150_000 },
    { providerMs: 12_000 },
  ])('names the connection before anything counts, however often, over %j', async (conditions) => {
    const { tap, shown, counted } = await openSlowLink(conditions);
    for (let round = 0; round < 6; round++) expect(await tap()).toBe(tooSlow);
    expect(shown.filter(({ step }) => step > 0)).toEqual([]);
    expect(await counted()).toBe(0);
  });

  test.each([{ kbits: 100 }, { kbits: 150, delayMs: 2000 }, { delayMs: 6000 }])(
    'passes when the link slows midway to %j',
    async (changes) => {
      const { tap, atStep } = await openSlowLink({});
      atStep(3, changes);
      expect(await tap()).toBe('submitted');
    },
  );

  test.each([{ kbits: 20 }, { kbits: 5 }, { delayMs: 20_000 }])(
    'names the connection, and costs no attempt, when the link slows midway to %j',
    async (changes) => {
      const { tap, atStep, counted } = await openSlowLink({});
      atStep(3, changes);
      expect(await tap()).toBe(tooSlow);
      expect(await counted()).toBe(0);
    },
  );

  test('passes when the reply that reveals a movement is lost twice', async () => {
    let lost = 0;
    const { tap } = await openSlowLink({ losesReply: (_, { step }) => step === 3 && ++lost <= 2 });
    expect(await tap()).toBe('submitted');
    expect(lost).toBeGreaterThan(2);
  });

  test('shows a deadline that moves with the verifier’s', async () => {
    const { tap, shown } = await openSlowLink({ kbits: 150, delayMs: 2000, reactionMs: Infinity });
    await tap();
    const deadlines = shown.filter(({ step }) => step === 1).map(({ deadline }) => deadline);
    expect(deadlines.at(-1) - deadlines[0]).toBeGreaterThan(4000);
  });

  test('sends lighter frames only while the link is slow', async () => {
    const { tap, world, qualities } = await openSlowLink({ reactionMs: Infinity });
    const lastQualities = [];
    for (const kbits of [10_000, 100, 10_000]) {
      world.kbits = kbits;
      await tap();
      lastQualities.push(qualities.at(-1));
    }
    expect(lastQualities).toEqual([0.85, 0.5, 0.85]);
  });
});

describe('a timed selfie', () => {
  test('whose upload outlasts the network timeout costs no attempt', async () => {
    const { tap, counted } = await openSlowLink({ kbits: 100 }, { isGuided: false });
    expect(await tap()).toMatch(/^failed timeout/);
    expect(await counted()).toBe(0);
  });

  test('is lighter at the next tap, and then fits', async () => {
    const { tap } = await openSlowLink({ kbits: 200 }, { isGuided: false });
    expect(await tap()).toMatch(/^failed timeout/);
    expect(await tap()).toBe('submitted');
  });

  test('that the verifier stops reading names the connection', async () => {
    const { tap, counted } = await openSlowLink({ kbits: 30 }, { isGuided: false });
    expect(await tap()).toBe(tooSlow);
    expect(await counted()).toBe(0);
  });
});

describe('an enrolment', () => {
  test('takes its own frames at full quality, also on a slow link', async () => {
    const { enrol, qualities } = await openSlowLink({ kbits: 100, delayMs: 2000 });
    expect(await enrol()).toMatchObject({ ok: true });
    expect(qualities.slice(-4)).toEqual([0.5, 0.85, 0.85, 0.85]);
  });

  test('that the verifier stops reading names the connection', async () => {
    const { enrol } = await openSlowLink({ kbits: 30 });
    expect(await enrol()).toMatchObject({ ok: false, detail: 'slow-connection' });
  });
});

test('the words for it name the connection', () => {
  expect(explain({ status: 'failed', reason: 'not-verified', detail: 'slow-connection' })).toMatchObject({
    sentence: expect.stringContaining('connection'),
    next: 'try-again',
  });
});
