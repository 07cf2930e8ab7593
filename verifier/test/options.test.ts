import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { inspect } from 'node:util';
import { basicAuth, createVerifier, VerifierError } from 'stepup-verifier';
import { expect, onTestFinished, test, vi } from 'vitest';
import { selfieOptions } from './support/authenticators.js';
import { newSqlite } from './support/databases.js';
import { webhookSecret as secret } from './support/host.js';
import { listen, optionsWith, start } from './support/start.js';

const failureOf = (changes) => createVerifier(optionsWith(changes)).catch((error) => error);

test.each([
  [{ findUser: undefined }, /options\.findUser: expected a function/],
  [{ verifyPasword: () => true }, /verifyPasword/],
  [{ allowUnverifiedDevice: 'false' }, /allowUnverifiedDevice/],
  [{ lockouts: { password: { attempts: Number.NaN } } }, /lockouts\.password\.attempts/],
  [{ limits: { hookTimeoutMs: 2 ** 31 } }, /hookTimeoutMs/],
  [{ callbacks: { origins: ['https://bank.example/hooks'], secret } }, /origins.*no path/],
  [{ callbacks: { origins: ['https://*.bank.example'], secret } }, /origins.*wildcard/],
  [{ callbacks: { origins: [], secret: 'whsec_hush' } }, /secret.*24 random bytes/],
  [{ webauthn: { rpId: 'https://bank.example', origins: ['https://bank.example'] } }, /rpId/],
  [{ selfie: { ...selfieOptions, templateKeys: ['hush'] } }, /templateKeys\[0\].*32 bytes/],
  [{ selfie: { ...selfieOptions, templateKeys: [] } }, /templateKeys/],
  [{ selfie: { ...selfieOptions, provider: Promise.resolve() } }, /provider/],
  [{ database: 'mysql://app:hush@127.0.0.1/db' }, /postgres:\/\//],
  [{ database: '"postgres://app:hush@127.0.0.1/db"' }, /postgres:\/\//],
  [{ database: 'host=127.0.0.1 password=hush' }, /postgres:\/\//],
])('faulty options %# are refused by name, without their secrets', async (changes, cause) => {
  const error = await failureOf(changes);
  expect(error).toBeInstanceOf(VerifierError);
  expect(error).toMatchObject({ code: 'invalid-options', message: expect.stringMatching(cause) });
  expect(inspect(error)).not.toContain('hush');
});

test('basicAuth refuses a secret that is unset', () => {
  expect(() => basicAuth({ bank: undefined })).toThrow(/"bank".*secret/);
  expect(() => basicAuth({ bank: '' })).toThrow(VerifierError);
});

test('a database that cannot be opened is named, without its password', async () => {
  const { host } = new URL(await listen(() => {}));
  const error = await failureOf({ database: `postgres://app:hush@${host}/db` });
  expect(error).toMatchObject({
    code: 'database-unavailable',
    message: expect.stringContaining('PostgreSQL'),
  });
  expect(inspect(error)).not.toContain('hush');

  const { location } = await newSqlite();
  mkdirSync(dirname(location));
  writeFileSync(location, 'These are my notes, and no database. '.repeat(10));
  expect(await failureOf({ database: location })).toMatchObject({
    code: 'database-unavailable',
    message: expect.stringContaining(location),
  });
});

test('DATABASE_URL is the default database', async () => {
  const { location } = await newSqlite();
  vi.stubEnv('DATABASE_URL', location);
  onTestFinished(vi.unstubAllEnvs);
  await start(undefined, { database: undefined });
  expect(existsSync(location)).toBe(true);
});

test('without a password check, level 1 is unsupported', async () => {
  const { bank, ann } = await start(undefined, { verifyPassword: undefined });
  expect(await ann.guess(await bank.create(), 'anything')).toMatchObject({ reason: 'unsupported' });
});

test.each([
  [{ numberDigits: 1 }, 'numberDigits'],
  [{ numberDigits: 9 }, 'numberDigits'],
  [{ retentionDays: 0 }, 'retentionDays'],
  [{ floods: { push: 3 } }, 'floods'],
  [{ callbacks: { origins: [], secret: [] } }, 'callbacks.secret'],
])('the option %j is refused', async (changes, name) => {
  await expect(createVerifier(optionsWith(changes))).rejects.toThrow(`options.${name}`);
});

test('findUser may be a method that reads the other options through `this`', async () => {
  const { bank } = await start(undefined, {
    numberDigits: 4,
    findUser({ userId }) {
      return this.numberDigits === 4 ? userId : undefined;
    },
  });
  expect(await bank.status(await bank.create())).toMatchObject({ status: 'ACTIVE' });
});
