import { expect, test } from 'vitest';
import { selfieOptions } from '../support/authenticators.js';
import { requestWith } from '../support/host.js';
import { start, times } from '../support/start.js';

test('neither reading nor filming uses up the right to answer, or to ask', async () => {
  const limits = { userRequestsPerMinute: 3, enterpriseRequestsPerMinute: 3 };
  const { bank, ann } = await start(undefined, { selfie: selfieOptions, limits });
  const id = await bank.create();
  for (const call of [
    () => ann.call('GET', '/notifications'),
    () => ann.call('POST', '/face', {}),
    () => bank.status(id),
  ]) {
    await times(3, call);
    expect(await call()).toMatchObject({ http: 429 });
  }
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: true });
  expect(await bank.generate(requestWith())).toMatchObject({ http: 200 });
});
