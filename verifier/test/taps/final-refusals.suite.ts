// An app takes a refusal of its answer as final, so no copy of that request may be recorded afterwards.
import { expect, test } from 'vitest';
import { selfieOptions } from '../support/authenticators.js';
import { newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { fetchChecked } from '../support/openapi.js';
import { enrolAll, phoneAt, stepOf } from '../support/phone.js';
import { advance, start } from '../support/start.js';

test('a proof that was refused as expired is refused by an instance whose clock is behind', async () => {
  const { ann, bank, expectUnanswered } = await start(await newDatabase());
  const id = await bank.create();
  const { proof } = await ann.guess(id, password);
  advance(121_000);
  expect(await ann.answer(id, 'HOLD', proof, 'k')).toMatchObject({ detail: 'invalid-proof' });
  advance(-121_000);
  expect(await ann.answer(id, 'HOLD', proof, 'k')).toMatchObject({ detail: 'invalid-proof' });
  await expectUnanswered(id);
});

test('an answer that was refused as its key was revoked is not recorded as unsigned', async () => {
  let revoke;
  const { url, ann, bank, expectUnanswered } = await start(await newDatabase(), {
    allowSoftwareKeys: true,
    selfie: selfieOptions,
    verifyCustom: () => revoke(),
  });
  const keys = await enrolAll(ann);
  revoke = () => ann.revokeCredential(keys.signer);
  let sent;
  const fetch = (to, init) => {
    if (stepOf(to) === 'answer') sent = JSON.parse(init.body);
    return fetchChecked(to, init);
  };
  const id = await bank.create();
  expect(await phoneAt(url, { ...keys, fetch }).tap(id, 2)).toMatchObject({ status: 'failed' });
  expect(await ann.post(id, 'answer', sent)).toMatchObject({ detail: 'invalid-proof' });
  await expectUnanswered(id);
});
