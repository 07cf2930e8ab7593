import { createStepUp } from 'stepup-engine';
import { generateScenarios, runScenarios } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { settle } from '../support/engine.js';

/** As a screen on `useStepUp` is: it subscribes, watches, and can tap only what the snapshot holds. */
function createWatchingDriver(options) {
  const stepUp = createStepUp(options);
  stepUp.subscribe(() => {});
  stepUp.watch();
  return {
    async tap(_, action) {
      await settle();
      void stepUp.updateNotification(stepUp.getSnapshot().notifications[0].id, action);
    },
    enterPassword: stepUp.setPassword,
    confirmSelfie: stepUp.setIDVSelfieProcessStartConfirmation,
    cancel: stepUp.cancel,
    dispose: stepUp.dispose,
    outcome: () => stepUp.getSnapshot().outcome,
  };
}

test('a screen that no longer shows an expired request passes that scenario, and no other without a button', async () => {
  const late = (options) => {
    const stepUp = createStepUp(options);
    async function tap() {
      await stepUp.getNotifications();
      throw new Error('No such button.');
    }
    return { tap, dispose: stepUp.dispose, outcome() {} };
  };
  const run = (wanted) =>
    runScenarios(late, {
      scenarios: generateScenarios([0]).filter(({ setup }) => setup === wanted),
      patienceMs: 10,
    });
  expect((await run('expired')).passed).toBe(1);
  await expect(run('ready')).rejects.toThrow('No such button.');
});

test('every scenario of a level passes under a screen that watches', async () => {
  const { coverage } = await runScenarios(createWatchingDriver, { scenarios: generateScenarios([3]) });
  expect(coverage.transitions.missing).toEqual([]);
}, 60_000);
