import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { CompactSign, decodeProtectedHeader } from 'jose';

export const newSigningKey = (namedCurve = 'P-256') =>
  generateKeyPairSync('ec', { namedCurve }).privateKey.export({ format: 'pem', type: 'pkcs8' });

export const signingKey = newSigningKey();
export const receipts = { signingKeys: [signingKey] };

export const receiptOf = async (bank, id) => (await bank.call('GET', `/receipts/${id}`)).receipt;
export const keysAt = async (url) => (await fetch(`${url}/.well-known/jwks.json`)).json();
export const payloadOf = (receipt) => JSON.parse(Buffer.from(receipt.split('.')[1], 'base64url'));

/** What a dishonest operator can do: change the payload, or replace its text, and sign it again with the real key. */
export function forge(receipt, change) {
  const payload = payloadOf(receipt);
  const result = change(payload);
  return new CompactSign(Buffer.from(result?.text ?? JSON.stringify(payload)))
    .setProtectedHeader(decodeProtectedHeader(receipt))
    .sign(createPrivateKey(signingKey));
}
