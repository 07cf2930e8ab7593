import { machines } from 'stepup-engine/machines';
import { describe, expect, test } from 'vitest';
import { exploreChart } from '../../src/testing/chart-graph.js';

const setups = ['ready', 'no-adapter', 'expired', 'unconfirmed', 'unlisted', 'unconfirmed-and-unlisted'];
const graphs = [0, 1, 2, 3, 4].flatMap((level) => setups.map((setup) => ({ level, setup })));

/** Every vertex that some path reaches from `start` without taking an edge that `isCut`. */
function reachable(start, isCut = () => false) {
  const found = new Set([start]);
  for (const vertex of found) for (const { step, to } of vertex.edges) if (!isCut(step)) found.add(to);
  return [...found];
}

const submits = (vertices) => vertices.some(({ snapshot }) => snapshot.matches('submitting'));
const nodesOf = (node) => [node, ...Object.values(node.states).flatMap(nodesOf)];
const guardsOf = (node) =>
  [...node.transitions.values()].flat().map(({ guard, target }) => [guard, target?.[0].key]);

describe('no path reaches submitting', () => {
  test.each([
    [1, 'verify'],
    [2, 'authorize'],
    [3, 'authenticate'],
    [4, 'capture'],
    [4, 'validate'],
  ])('at level %i unless %s passed', (level, call) => {
    const [start] = exploreChart(level, 'ready');
    expect(submits(reachable(start))).toBe(true);
    expect(submits(reachable(start, (step) => step.type === 'pass' && step.call === call))).toBe(false);
  });

  test.each([1, 3, 4])('at level %i without its adapter', (level) => {
    expect(submits(exploreChart(level, 'no-adapter'))).toBe(false);
  });

  test.each([0, 1, 2, 3, 4])('at level %i for an expired request', (level) => {
    expect(submits(exploreChart(level, 'expired'))).toBe(false);
  });
});

describe.each([0, 1, 2, 3, 4])('asking the server at level %i', (level) => {
  const sends = (vertices) => vertices.some(({ snapshot }) => snapshot.context.sends > 0);

  test('never leads to a send', () => {
    const checks = exploreChart(level, 'unconfirmed').filter(({ snapshot }) =>
      snapshot.matches({ submitting: 'checkingAnswer' }),
    );
    expect(checks).not.toEqual([]);
    for (const check of checks)
      for (const { snapshot } of reachable(check))
        expect(snapshot.matches({ submitting: 'sending' })).toBe(false);
    expect(sends(exploreChart(level, 'unlisted'))).toBe(false);
    expect(sends(exploreChart(level, 'unconfirmed-and-unlisted'))).toBe(false);
  });

  test('comes before any outcome that rules out an unconfirmed answer', () => {
    const [start] = exploreChart(level, 'unconfirmed');
    const isFromServer = ({ call }) => call === 'checkAnswer' || call === 'submit';
    const statuses = reachable(start, isFromServer).flatMap(({ snapshot }) => snapshot.output?.status ?? []);
    expect(new Set(statuses)).toEqual(new Set(['unconfirmed']));
  });
});

test('no path reaches the camera without consent', () => {
  const [start] = exploreChart(4, 'ready');
  const states = reachable(start, (step) => step.confirm === true).map(({ snapshot }) => snapshot.value);
  expect(new Set(states)).toEqual(
    new Set(['updateNotification', 'selfieConfirmation', 'onUpdateNotification']),
  );
});

describe.each([
  [3, ['authenticateOnDevice', 'submitAnswer']],
  [4, ['captureSelfie', 'validateSelfie', 'submitAnswer']],
])('level %i has no fallback', (level, actors) => {
  test('its chart invokes no other authenticator', () => {
    expect(nodesOf(machines[level].root).flatMap(({ invoke }) => invoke.map(({ src }) => src))).toEqual([
      ...actors,
      'checkAnswer',
      'checkAnswer',
    ]);
  });

  test('whatever is not a pass of its authenticator ends the attempt', () => {
    const edges = exploreChart(level, 'ready').flatMap((vertex) => vertex.edges);
    const failures = edges.filter(
      ({ step }) => ['refuse', 'throw'].includes(step.type) && step.call !== 'submit',
    );
    expect(failures.length).toBeGreaterThan(5);
    expect(failures.filter(({ to }) => to.snapshot.status !== 'done')).toEqual([]);
  });
});

test.each(graphs)(
  'every state of level $level ($setup) ends by itself if nobody does anything',
  ({ level, setup }) => {
    for (const vertex of exploreChart(level, setup)) {
      const leftAlone = reachable(vertex, ({ type }) => type !== 'wait' && type !== 'tap');
      expect(leftAlone.at(-1).snapshot.status, JSON.stringify(vertex.snapshot.value)).toBe('done');
    }
  },
);

test('level 3 fails into a state called blocked, and backing out does not', () => {
  const prompt = exploreChart(3, 'ready').find(({ snapshot }) => snapshot.matches('deviceAuthentication'));
  const target = (find) => prompt.edges.find(({ step }) => find(step)).to.snapshot.value;
  expect(target((step) => step.refusal?.reason === 'not-verified')).toBe('blocked');
  expect(target((step) => step.type === 'throw')).toBe('blocked');
  expect(target((step) => step.type === 'wait')).toBe('blocked');
  expect(target((step) => step.refusal?.reason === 'user-cancelled')).toBe('onUpdateNotification');
});

test('the retry and no-fallback rules are named guards in the charts', () => {
  expect(guardsOf(machines[1].states.verifyingPassword)).toContainEqual([
    'canRetryPassword',
    'passwordPrompt',
  ]);
  expect(guardsOf(machines[3].states.deviceAuthentication)).toContainEqual(['noFallback', 'blocked']);
  expect(guardsOf(machines[4].states.selfieCapture)).toContainEqual(['noFallback', 'onUpdateNotification']);
  expect(guardsOf(machines[4].states.liveness)).toContainEqual(['noFallback', 'onUpdateNotification']);
});
