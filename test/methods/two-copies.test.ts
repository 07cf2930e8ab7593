import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { createCardChart, startWithMethods } from './support.js';

test('methods work when they come from another copy of the package, as with ESM beside CommonJS', async () => {
  const other = createRequire(import.meta.url)('../../dist/cjs/methods/index.js');
  const engine = await startWithMethods({
    card: other.defineMethod(createCardChart(async () => ({ ok: true }))),
    strong: other.allOf('card', 'password'),
  });
  engine.answerAll();
  const outcome = engine.tap('strong');
  await engine.answer('12345678');
  expect([await outcome, engine.errors]).toMatchObject([{ status: 'submitted' }, []]);
});
