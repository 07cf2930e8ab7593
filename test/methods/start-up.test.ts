import { createStepUp } from 'stepup-engine';
import { createChartInput, machines } from 'stepup-engine/machines';
import { allOf, anyOf, codeMethod, defineMethod } from 'stepup-engine/methods';
import { createScriptedAdapters } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { createActor, createMachine, fromPromise, toPromise } from 'xstate';
import { createPinAdapter, failed, startWithMethods } from './support.js';

const pin = codeMethod(createPinAdapter());

test.each([
  [{ none2: allOf() }, /^methods\.none2: .* expected at least one step/],
  [{ none2: anyOf() }, /^methods\.none2: .* expected at least one step/],
  [{ a: allOf('a') }, /^methods\.a: .* but a needs a/],
  [{ a: allOf('password', 'b'), b: anyOf('device', 'a') }, /^methods\.b: .* but a needs b needs a/],
  [
    { a: allOf('pim'), pin },
    /^methods\.a: found "pim"; expected one of the steps password, device, selfie, a, pin/,
  ],
  [{ a: allOf('toString') }, /found "toString"; expected one of the steps/],
  [{ a: allOf('password', 'password') }, /expected each step only once/],
  [{ a: allOf('b'), b: {} }, /^methods\.b: .* expected a method from stepup-engine\/methods/],
  [{ a: allOf('b'), b: undefined }, /^methods\.b: .* expected a method from stepup-engine\/methods/],
  [{ card: undefined }, /^methods\.card: .* expected a method from stepup-engine\/methods/],
  [{ card: createMachine({}) }, /^methods\.card: .* expected a method from stepup-engine\/methods/],
  [{ card: defineMethod({ initial: 'a' }) }, /^methods\.card: .* expected an XState 5 machine/],
  [{ card: defineMethod(fromPromise(async () => {})) }, /^methods\.card: .* expected an XState 5 machine/],
  [{ pin: codeMethod(undefined) }, /^methods\.pin\.verify: .* expected a function/],
  [{ pin: codeMethod(createPinAdapter({ send: true })) }, /^methods\.pin\.send: .* expected a function/],
  [
    { pin: codeMethod(createPinAdapter(), { maxAttempts: 0 }) },
    /^methods\.pin\.maxAttempts: .* whole number from 1/,
  ],
  [{ pin: codeMethod(createPinAdapter(), { maxAttempts: 1.5 }) }, /^methods\.pin\.maxAttempts/],
  [{ password: pin }, /^methods: found "password"; expected a name/],
  [{ 'my pin': pin }, /^methods: found "my pin"; expected a name/],
])('a bad method is refused at start-up, with its cause (%#)', (methods, message) => {
  const { adapters } = createScriptedAdapters();
  expect(() => createStepUp({ ...adapters, methods })).toThrow(
    expect.objectContaining({ code: 'invalid-options', message: expect.stringMatching(message) }),
  );
});

test.each([{}, { custom: undefined }])(
  'a button whose method the app lacks is unsupported, and the other buttons work (%j)',
  async (options) => {
    const engine = await startWithMethods(
      { pin: codeMethod(createPinAdapter(), { maxAttempts: 1 }) },
      {},
      options,
    );
    expect(await engine.tap('missing')).toMatchObject(failed('unsupported'));
    expect(engine.called()).not.toContain('authorize');
    engine.answerAll();
    expect(await engine.tap('L1')).toMatchObject({ status: 'submitted' });
  },
);

test("a raw level-2 chart sends nothing for a method's button", async () => {
  const { stepUp, adapters, called } = await startWithMethods({ pin });
  const [notification] = stepUp.getSnapshot().notifications;
  const input = createChartInput({ notification, action: 'pin', adapters });
  expect(await toPromise(createActor(machines[2], { input }).start())).toMatchObject(failed('unsupported'));
  expect(called()).not.toContain('submit');
});
