import { createEngineDriver, generateScenarios, runScenarios } from 'stepup-engine/testing';
import { describe, expect, test } from 'vitest';

describe.each([0, 1, 2, 3, 4])('the level-%i chart', (level) => {
  test('every generated path ends as the rules say, and the paths take every state and transition', async () => {
    const { coverage } = await runScenarios(createEngineDriver, {
      scenarios: generateScenarios([level]),
      patienceMs: 0,
    });
    expect(coverage.states.missing).toEqual([]);
    expect(coverage.transitions.missing).toEqual([]);
    expect(coverage.transitions.total).toBeGreaterThan(10);
  });
});

test('a transition that no path takes is reported as uncovered', async () => {
  const scenarios = generateScenarios([1]).filter(({ name }) => !name.includes('verify throws'));
  const { coverage } = await runScenarios(createEngineDriver, { scenarios, patienceMs: 0 });
  expect(coverage.transitions.missing).toEqual([
    'level1.verifyingPassword: xstate.error.actor.verify [mustCheckAnswer] -> checkingAnswer',
    'level1.verifyingPassword: xstate.error.actor.verify -> onUpdateNotification',
  ]);
});
