import { allOf, anyOf, codeMethod, defineMethod } from 'stepup-engine/methods';
import { checkMethod } from 'stepup-engine/testing';
import { describe, expect, test } from 'vitest';
import { createCardChart as createPlaygroundChart } from '../../examples/playground/page/card/card-chart.js';
import { exploreMethod } from '../../src/testing/methods/method-graph.js';
import { Subject } from '../../src/testing/methods/subject.js';
import { createCardChart, createPinAdapter } from '../methods/support.js';

const leaves = {
  pin: codeMethod(createPinAdapter(), { maxAttempts: 2 }),
  sms: codeMethod(createPinAdapter({ send: async () => ({ ok: true }) }), { maxAttempts: 2 }),
  // These charts throw when their actor does, which no built-in step ever does.
  card: defineMethod(createCardChart()),
  token: defineMethod(createCardChart()),
};
const examples = {
  answers: { response: ['12345678'] },
  results: {
    check: [
      { ok: true, proof: 'signed' },
      { ok: false, reason: 'not-verified' },
      { ok: false, reason: 'expired' },
    ],
  },
};

describe('generated paths take every state and transition', () => {
  // A step starts without attempts, or already passed, only if the method has used it before.
  const usedTwice = (step) => ({ first: anyOf(step), top: anyOf('first', step) });
  const both = allOf('card', 'token');
  const either = anyOf('first', 'card');

  test.each([
    ['password', ['password'], [usedTwice('password')]],
    ['device', ['device'], [{ top: allOf('device') }]],
    ['selfie', ['selfie'], [{ top: allOf('selfie') }]],
    ['code', ['sms', 'pin'], [{ top: allOf('sms') }, usedTwice('pin')]],
    ['allOf', ['both'], [{ both, first: anyOf('card', 'token'), top: allOf('first', 'both') }]],
    // The first step of an anyOf has passed earlier only where its parent skips it, after creating its chart.
    [
      'anyOf',
      ['either'],
      [
        { either, first: leaves.token, top: allOf('either') },
        { either, first: both, top: allOf('either') },
        { either, first: leaves.token, top: allOf('first', 'either') },
      ],
    ],
  ])('of the %s chart', async (_, names, cases) => {
    const coverages = [];
    for (const methods of cases) {
      const { coverage, truncated } = await checkMethod('top', {
        methods: { ...leaves, ...methods },
        ...examples,
      });
      expect(truncated).toEqual([]);
      coverages.push(...names.flatMap((name) => coverage[name] ?? []));
    }
    expect(coverages).toHaveLength(cases.length);
    for (const kind of ['states', 'transitions']) {
      const [first, ...others] = coverages.map((coverage) => coverage[kind]);
      expect(first.total).toBeGreaterThan(2);
      expect(first.missing.filter((name) => others.every(({ missing }) => missing.includes(name)))).toEqual(
        [],
      );
    }
  });

  test("of the playground's chart", async () => {
    const wrong = (attemptsLeft) => ({ ok: false, reason: 'wrong-password', attemptsLeft });
    const { coverage } = await checkMethod('card', {
      methods: { card: defineMethod(createPlaygroundChart({ show() {} })) },
      answers: { card: ['123456', 'short'] },
      results: {
        fetchChallenge: ['4711'],
        verifyResponse: [{ ok: true, proof: 'signed' }, wrong(1), wrong(0)],
      },
    });
    expect(coverage.card).toMatchObject({ states: { missing: [] }, transitions: { total: 6, missing: [] } });
  });
});

describe('no path through an allOf submits without every step', () => {
  const methods = {
    ...leaves,
    flat: allOf('password', 'device', 'selfie', 'sms', 'card'),
    inner: allOf('pin', 'device'),
    handy: anyOf('selfie', 'card'),
    nested: allOf('password', 'inner', 'handy'),
    shared: allOf('device', 'inner'),
  };

  /** Whether the method can still pass once the passing results of these steps are cut from its graph. */
  function canPassWithout(edges, steps) {
    const isCut = ({ actor, result }) => result?.proof && steps.includes(actor.split('/')[0]);
    const reached = new Set([edges[0].from.key]);
    for (const key of reached)
      for (const { from, step, to } of edges) {
        if (from.key !== key || isCut(step)) continue;
        if (to.expected?.ending.status === 'submitted') return true;
        reached.add(to.key);
      }
    return false;
  }

  test.each([
    ['flat', [['password'], ['device'], ['selfie'], ['sms'], ['card']], [[]]],
    ['nested', [['password'], ['pin'], ['device'], ['selfie', 'card']], [[], ['selfie'], ['card']]],
    ['shared', [['device'], ['pin']], [[]]],
  ])('%s', (name, needed, spared) => {
    const { edges, truncated } = exploreMethod(new Subject(name, { methods, ...examples }));
    expect(truncated).toEqual([]);
    expect(needed.filter((steps) => canPassWithout(edges, steps))).toEqual([]);
    // The control: the same search does find a pass when nothing that is needed has been cut.
    expect(spared.filter((steps) => canPassWithout(edges, steps))).toEqual(spared);
  });

  test('and the engine follows those paths', async () => {
    const { passed } = await checkMethod('nested', { methods, ...examples });
    expect(passed).toBeGreaterThan(100);
  });
});
