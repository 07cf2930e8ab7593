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

/** The path of every text, number and flag in a payload. */
export const listLeaves = (value, path = []) =>
  typeof value === 'object' && value !== null
    ? Object.entries(value).flatMap(([key, item]) => listLeaves(item, [...path, key]))
    : [path];

/** A change for `forge` that gives one leaf another value of its type. */
export const changeLeaf = (path) => (payload) => {
  const holder = path.slice(0, -1).reduce((value, key) => value[key], payload);
  const old = holder[path.at(-1)];
  const changeText = () =>
    /^\d{4}-.*Z$/.test(old)
      ? new Date(Date.parse(old) + 1000).toISOString()
      : `${old.slice(0, -6)}${old.at(-6) === 'A' ? 'B' : 'A'}${old.slice(-5)}`;
  holder[path.at(-1)] = { string: changeText, number: () => (old + 1) % 5, boolean: () => !old }[
    typeof old
  ]();
};

/** Puts a passkey's assertion over the same statement in the place of a receipt's own. */
export const replaceAssertion =
  (passkey, quirks) =>
  ({ evidence: { device } }) => {
    const { authenticatorData, clientDataJSON, signature } = passkey.get(device.statement, quirks).response;
    const toBase64 = (text) => Buffer.from(text, 'base64').toString('base64');
    device.authenticator_data = toBase64(authenticatorData);
    device.client_data_json = toBase64(clientDataJSON);
    device.signature = toBase64(signature);
  };
