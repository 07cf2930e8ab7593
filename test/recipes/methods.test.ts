import { readFileSync } from 'node:fs';
import { buildNotification } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { createCardMethod } from '../../examples/recipes/card-reader.js';
import { checkCard } from '../../examples/recipes/check-card.js';
import { createMethods } from '../../examples/recipes/methods.js';
import { createPinAdapter, startWithMethods } from '../methods/support.js';
import { settle, startEngine } from '../support/engine.js';

const guide = readFileSync('docs/methods.md', 'utf8');
const listBlocks = (language) =>
  [...guide.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

test('the guide shows the files that are run here', () => {
  const files = ['methods', 'card-reader', 'check-card'];
  expect(listBlocks('ts')).toEqual(files.map((name) => readFileSync(`examples/recipes/${name}.ts`, 'utf8')));
});

test("the guide's button asks for the password, and then for the PIN if the device is skipped", async () => {
  const button = JSON.parse(listBlocks('json')[0]);
  const { stepUp, calls } = await startEngine(
    { notifications: [{ ...buildNotification({ id: 'n1' }), actions: [button] }], authenticate: 'wait' },
    { methods: createMethods(createPinAdapter()) },
  );
  const outcome = stepUp.updateNotification('n1', button.action);
  stepUp.setPassword('secret');
  await settle();
  stepUp.skipStep();
  stepUp.answer('1234');
  expect(await outcome).toMatchObject({ status: 'submitted' });
  expect(calls.at(-1).proof).toEqual({ password: 'scripted-proof-of-verify', pin: 'pin-proof' });
});

test("the card reader's response is checked, and its proof is sent", async () => {
  const card = createCardMethod(async (response, { action }) => ({
    ok: true,
    proof: [response, action.method],
  }));
  const engine = await startWithMethods({ card });
  const outcome = engine.tap('card');
  await engine.answer('12345678');
  expect(await outcome).toMatchObject({ status: 'submitted' });
  expect(engine.sentProofs()).toEqual([['12345678', 'card']]);
});

test("the card reader's generated tests pass, and take every transition", async () => {
  await expect(checkCard({ card: createCardMethod(expect.unreachable) })).resolves.toBeUndefined();
});
