import { createEnterpriseClient, verifyReceipt } from 'stepup-verifier/client';
import { expect } from 'vitest';
import { selfieOptions } from './authenticators.js';
import { requestWith } from './host.js';
import { fetchChecked } from './openapi.js';
import { enrolPasskey } from './passkey.js';
import { enrolAll, phoneAt } from './phone.js';
import { forge, keysAt, receipts } from './receipts.js';
import { start } from './start.js';

/** A real approval at `level` under requireSignature. At level 3, `passkey` answers if it is given. */
export async function approve(level, { passkey = undefined, request = {}, fetch = fetchChecked } = {}) {
  const { url, ann, bank } = await start(undefined, {
    receipts,
    requireSignature: true,
    selfie: selfieOptions,
  });
  const keys = await enrolAll(ann);
  const { prove } = passkey ? await enrolPasskey(ann, passkey) : {};
  const { notification_uuid: id, match_number } = await bank.generate(requestWith(request));
  if (prove) await ann.answer(id, 'PAY', (await prove(await ann.tap(id, 'PAY'))).proof);
  else await phoneAt(url, { ...keys, fetch }).tap(id, level, match_number);
  const { receipt } = await createEnterpriseClient({ url, headers: bank.headers }).receipt(id);
  const jwks = await keysAt(url);
  return {
    receipt,
    jwks,
    keys,
    async reasonAfter(change) {
      const { ok, reason, message } = await verifyReceipt(await forge(receipt, change), jwks);
      if (!ok) expect(message).toMatch(/^[A-Zi].{20,}\.$/);
      return reason;
    },
  };
}
