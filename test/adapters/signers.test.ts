import { createPublicKey, verify } from 'node:crypto';
import { IDBFactory } from 'fake-indexeddb';
import { createBrowserSigner } from 'stepup-engine/adapters/browser-signer';
import { createReactNativeSigner } from 'stepup-engine/adapters/react-native-signer';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { coded } from '../support/tap-level3.js';
import { failingAt, oneTimeCodes, openBank, reliable } from './bank.js';
import { fakeCrypto } from './key-libraries.js';

afterEach(() => vi.unstubAllGlobals());

const signersOn = (crypto) => (account) => createReactNativeSigner({ crypto, account });

/** Each gives a new device, on which signers can be made. */
const devices = {
  browser() {
    vi.stubGlobal('indexedDB', new IDBFactory());
    return (account) => createBrowserSigner({ account });
  },
  Android: () => signersOn(fakeCrypto()),
  iPhone: () => signersOn(fakeCrypto({ OS: 'ios' })),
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

describe('a key that a released app stored is still found', () => {
  const alias = 'stepup.514c977c816510ba9cd69ea51764878d.signer';
  const client = { enrolKey: async ({ publicKey }) => ({ ok: true, publicKey }) };

  test('in IndexedDB', async () => {
    const signerOf = devices.browser();
    const pair = await crypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, false, ['sign']);
    const request = indexedDB.open('stepup-signer', 1);
    request.onupgradeneeded = () => request.result.createObjectStore('keys').add(pair, alias);
    const stored = Buffer.from(await crypto.subtle.exportKey('spki', pair.publicKey)).toString('base64');
    expect((await signerOf('ann').enrol({ client })).publicKey).toBe(stored);
  });

  test('on a phone', async () => {
    const library = fakeCrypto();
    await library.generate(alias);
    const stored = library.phone.store.get(alias).publicKey.export({ type: 'spki', format: 'der' });
    expect((await signersOn(library)('ann').enrol({ client })).publicKey).toBe(stored.toString('base64'));
  });
});

describe('a phone that cannot make or show the key', () => {
  function setUp(options) {
    const crypto = fakeCrypto(options);
    const client = {
      enrolKey: vi.fn(async () => ({ ok: true })),
      listCredentials: async () => [],
      revokeCredential: vi.fn(),
    };
    return { crypto, phone: crypto.phone, client, signer: signersOn(crypto)('ann') };
  }

  test("Android's RSA fallback, whose signatures the verifier cannot check, is not enrolled", async () => {
    const { signer, client } = setUp({ hardware: 'RSA' });
    const refusal = { detail: 'no-secure-key', message: expect.stringContaining('P-256') };
    await expect(signer.enrol({ client })).rejects.toMatchObject(refusal);
    await expect(signer.sign('text')).rejects.toMatchObject(refusal);
    expect(await signer.isEnrolled({ client })).toBe(false);
    expect(client.enrolKey).not.toHaveBeenCalled();
  });

  test('an RSA key can be forgotten, and the next enrolment tries P-256 again', async () => {
    const { phone, signer, client } = setUp({ hardware: 'RSA' });
    await expect(signer.enrol({ client })).rejects.toThrow();
    expect(phone.store.size).toBe(1);
    await signer.forget({ client });
    expect(phone.store.size).toBe(0);
    phone.hardware = 'P-256';
    expect(await signer.enrol({ client })).toEqual({ ok: true });
  });

  test.each([
    ['android', 'UNKNOWN_EXCEPTION'],
    ['ios', 'WRONG_KEY_CONFIGURATION'],
  ])('%s without secure hardware says so, and keeps %s as the cause', async (OS, message) => {
    const { signer, client } = setUp({ OS, hardware: 'none' });
    await expect(signer.enrol({ client })).rejects.toMatchObject({
      detail: 'no-secure-key',
      message: expect.stringMatching(/secure hardware.*emulator/),
      cause: { message },
    });
  });

  test.each(['generate', 'getPublicKeyFixed', 'sign', 'deleteKey'])(
    "any other failure of %s names the call and the system's own words",
    async (method) => {
      const { crypto, signer, client } = setUp();
      const cause = Object.assign(coded('UNKNOWN_EXCEPTION', 'UNKNOWN_EXCEPTION'), {
        userInfo: { error: 'Keystore\nbusy' },
      });
      crypto[method] = () => Promise.reject(cause);
      await expect(signer.sign('text').then(() => signer.forget({ client }))).rejects.toMatchObject({
        detail: 'key-store-failed',
        message: `crypto.${method} failed: UNKNOWN_EXCEPTION (Keystore\\u000abusy)`,
        cause,
      });
    },
  );

  test('a locked iPhone hides its key, which is kept and signs again after the unlock', async () => {
    const { phone, signer } = setUp({ OS: 'ios' });
    await signer.sign('text');
    const before = [...phone.store];
    phone.isLocked = true;
    await expect(signer.sign('text')).rejects.toMatchObject({
      detail: 'key-store-failed',
      message: expect.stringContaining('locked'),
    });
    phone.isLocked = false;
    expect(await signer.sign('text')).toEqual(expect.any(String));
    expect([...phone.store]).toEqual(before);
  });
});
