import { createStepUp } from 'stepup-engine';
import { createApprovals } from 'stepup-engine/screens';
import { generateScenarios, runScenarios } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { settle } from '../support/engine.js';

// The screens keep the system's clock, because a scenario takes each timer on its own clock for the engine's.
async function createDriver(options) {
  const stepUp = createStepUp(options);
  const approvals = createApprovals({ stepUp, tapGuardMs: 0 });
  const page = () => approvals.getSnapshot().page;
  const press = (label, text, { buttons } = page()) =>
    buttons.find((button) => button.label === label).press(text);
  return {
    async tap(_id, _action, { number } = {}) {
      await settle();
      press('Approve', undefined, page().cards[0]);
      if (number) press('Confirm', number);
    },
    enterPassword: (password) => press('Confirm', password),
    confirmSelfie: (isGiven) => press(isGiven ? 'Open the camera' : 'Decline'),
    cancel: () => press('Cancel'),
    dispose() {
      stepUp.dispose();
      approvals.setActive(false);
    },
    outcome: () => page().outcome,
  };
}

test.each([undefined, '42'])(
  'every generated path can be walked by label, with the number %s',
  async (number) => {
    // The number page refuses an expired request by itself, so the engine reports no outcome for it.
    const scenarios = generateScenarios().filter(({ setup }) => !number || setup !== 'expired');
    const { passed } = await runScenarios(createDriver, { scenarios, number, patienceMs: 200 });
    expect(passed).toBe(scenarios.length);
  },
  60_000,
);
