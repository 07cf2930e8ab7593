import { buildNotification } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { createActor } from 'xstate';
import { createCheckoutMachine } from '../../examples/recipes/own-chart.js';
import { settle, startEngine } from '../support/engine.js';

async function startCheckout(script) {
  const engine = await startEngine({ notifications: [buildNotification({ authlevel: 3 })], ...script });
  const checkout = createCheckoutMachine(engine.stepUp.getSnapshot().notifications[0], engine.adapters);
  const actor = createActor(checkout, { clock: engine.clock }).start();
  actor.send({ type: 'pay' });
  await settle();
  return { ...engine, actor };
}

test.each([
  [{}, 'paid'],
  [{ authenticate: { ok: false, reason: 'not-verified' } }, 'reviewing'],
  [{ submit: new Error('lost') }, 'askTheBank'],
])('a parent chart follows the outcome of the level that it invokes (%#)', async (script, state) => {
  const { actor, advance } = await startCheckout(script);
  await advance(500);
  await advance(1500);
  expect(actor.getSnapshot().value).toBe(state);
});

test('stopping the parent releases the prompt, and a late pass submits nothing', async () => {
  const { actor, calls, called } = await startCheckout({ authenticate: 'wait' });
  actor.stop();
  calls[0].resolve();
  await settle();
  expect(calls[0].signal.aborted).toBe(true);
  expect(called()).toEqual(['authenticate']);
});
