import {
  buildNotification,
  createEngineDriver,
  generateScenarios,
  runScenarios,
} from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { startEngine } from '../support/engine.js';

const start = (authlevel) =>
  startEngine({
    number: '042',
    notifications: [buildNotification({ id: 'n1', authlevel, numberDigits: 3 })],
  });

test.each([0, 1, 2, 3, 4])(
  'at level %i a scripted server refuses a wrong number, and takes the right one',
  async (level) => {
    const { stepUp, answerAll } = await start(level);
    answerAll();
    expect(await stepUp.updateNotification('n1', 'YES', { number: '420' })).toMatchObject({
      reason: 'not-verified',
      detail: 'wrong-number',
    });
    expect((await stepUp.updateNotification('n1', 'YES', { number: '042' })).status).toBe('submitted');
  },
);

test('three wrong numbers end the request', async () => {
  const { stepUp } = await start(3);
  const reasons = [];
  for (const number of ['111', '222', '333', '042'])
    reasons.push((await stepUp.updateNotification('n1', 'YES', { number })).reason);
  expect(reasons).toEqual(['not-verified', 'not-verified', 'refused', 'refused']);
  expect((await stepUp.getNotifications()).notifications).toEqual([]);
});

test('scenarios can run with a number, and catch a screen that changes it', async () => {
  const options = { scenarios: generateScenarios([0]), number: '042', patienceMs: 50 };
  expect((await runScenarios(createEngineDriver, options)).passed).toBe(options.scenarios.length);
  const careless = (engineOptions) => {
    const driver = createEngineDriver(engineOptions);
    return {
      ...driver,
      tap: (id, action, { number }) => driver.tap(id, action, { number: [...number].reverse().join('') }),
    };
  };
  await expect(runScenarios(careless, options)).rejects.toThrow('The number was changed on its way');
});
