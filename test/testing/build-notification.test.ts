import { codeMethod } from 'stepup-engine/methods';
import { buildNotification } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { createPinAdapter } from '../methods/support.js';
import { startEngine } from '../support/engine.js';

const button = { authlevel: 2, authenticator: 'pin' };

test.each([
  ['the default button', button],
  ['a button of your own', { actions: [{ action: 'YES', ...button }] }],
])('%s can name a method', async (_, parts) => {
  const { stepUp } = await startEngine(
    { notifications: [buildNotification({ id: 'n1', ...parts })] },
    { methods: { pin: codeMethod(createPinAdapter()) } },
  );
  void stepUp.updateNotification('n1', 'YES');
  expect(stepUp.getSnapshot().attempt.question?.name).toBe('pin');
  stepUp.dispose();
});
