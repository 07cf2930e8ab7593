import { createPublicKey, verify } from 'node:crypto';
import { IDBFactory } from 'fake-indexeddb';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { failingAt, oneTimeCodes, openBank, reliable } from './bank.js';
import { fakeCrypto } from './key-libraries.js';

afterEach(() => vi.unstubAllGlobals());

/** Each gives a new device, on which signers can be made. */
const devices = {
  browser() {
    vi.stubGlobal('indexedDB', new IDBFactory());
    return (account) => createBrowserSigner({ account });
  },
  'React Native'() {
    const crypto = fakeCrypto();
    return (account) => createReactNativeSigner({ crypto, account });
  },
};

const reject = { action: 'STOP' };

describe.each(Object.entries(devices))('the %s signer', (_name, newDevice) => {
  async function setUp() {
    const [bank, signerOf] = [await openBank({ ...oneTimeCodes(), requireSignature: true }), newDevice()];
    const signer = signerOf('ann');
    return { bank, signerOf, signer, ...bank.signIn('ann', { signer }) };
  }

  test('answers only once enrolled, also after a restart, and only for its account', async () => {
    const { bank, signerOf, signer, client, pay } = await setUp();
    expect((await pay(undefined, reject)).record.status).toBe('ACTIVE');
    expect(await signer.isEnrolled({ client })).toBe(false);
    expect(await signer.enrol({ client, approval: 'code-1' })).toMatchObject({
      credential: { kind: 'software-key' },
    });
    expect(await signer.isEnrolled({ client })).toBe(true);

    const payWith = (account) => bank.signIn('ann', { signer: signerOf(account) }).pay(undefined, reject);
    expect(await payWith('ann')).toMatchObject({ ending: 'submitted', record: { is_ds_verified: true } });
    expect((await payWith('bob')).record.status).toBe('ACTIVE');
  });

  test('keeps its key through a lost reply and a refused approval, until it is told to forget', async () => {
    const { signer, client, network, pay } = await setUp();
    network.carry = failingAt(/POST/, 'reply');
    await expect(signer.enrol({ client, approval: 'code-1' })).rejects.toMatchObject({ code: 'no-reply' });
    network.carry = reliable;
    await signer.enrol({ client, approval: 'wrong' });
    const { credential } = await signer.enrol({ client, approval: 'code-1' });
    expect((await pay(undefined, reject)).ending).toBe('submitted');

    await signer.forget({ client });
    expect(await client.listCredentials()).toEqual([]);
    expect((await signer.enrol({ client, approval: 'code-2' })).credential.publicKey).not.toBe(
      credential.publicKey,
    );
  });

  test('signs any text as UTF-8, with one key however many ask at once', async () => {
    const signerOf = newDevice();
    const text = '840 € 🐎';
    const signatures = await Promise.all([1, 2, 3].map(() => signerOf('ann').sign(text)));
    const { publicKey } = await signerOf('ann').enrol({
      client: { enrolKey: async (call) => ({ ok: true, ...call }) },
    });
    const key = createPublicKey({ key: Buffer.from(publicKey, 'base64'), format: 'der', type: 'spki' });
    for (const signature of signatures.map((base64) => Buffer.from(base64, 'base64'))) {
      const dsaEncoding = signature.length === 64 ? 'ieee-p1363' : 'der';
      expect(verify('sha256', Buffer.from(text), { key, dsaEncoding }, signature)).toBe(true);
    }
  });
});

test('without IndexedDB, as on a server, the browser signer can be made, and says why it cannot sign', async () => {
  await expect(createBrowserSigner({ account: 'ann' }).sign('text')).rejects.toThrow(/needs IndexedDB/);
});

test("Android's RSA fallback, whose signatures the verifier cannot check, is not enrolled", async () => {
  const crypto = { ...fakeCrypto(), getPublicKeyFixed: async () => ({ kty: 'RSA', n: 'AQID', e: 'AQAB' }) };
  const client = { enrolKey: vi.fn() };
  await expect(createReactNativeSigner({ crypto, account: 'ann' }).enrol({ client })).rejects.toThrow(
    /P-256/,
  );
  expect(client.enrolKey).not.toHaveBeenCalled();
});
