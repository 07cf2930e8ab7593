import { createPrivateKey, generateKeyPairSync, type KeyObject, randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hash } from '@node-rs/argon2';
import * as z from 'zod/mini';
import { StartError } from './start-error.js';

/** The only account. Its password and PIN are not secret: the page shows them. */
export const demoUser = { id: 'demo', password: 'open-sesame', pin: '2468' };

const nonEmptyString = z.string().check(z.minLength(1));
const schema = z.object({
  passwordHash: nonEmptyString,
  sessionToken: nonEmptyString,
  enterpriseSecret: nonEmptyString,
  callbackSecret: nonEmptyString,
  templateKey: nonEmptyString,
});

export type Secrets = z.infer<typeof schema>;

export const getSecretsPath = (dataFolder: string) => join(dataFolder, 'secrets.json');

/** The secrets are generated at the first start and kept beside the database. A real host uses a secret store. */
export const loadSecrets = (dataFolder: string): Promise<Secrets> =>
  readOrCreateFile(getSecretsPath(dataFolder), generateSecrets, (text) => schema.parse(JSON.parse(text)));

/** Loads the key that signs receipts, as PEM. */
export const loadReceiptKey = (dataFolder: string): Promise<string> =>
  readOrCreateFile(join(dataFolder, 'receipt-key.pem'), generateReceiptKey, (pem) =>
    exportPem(createPrivateKey(pem)),
  );

async function readOrCreateFile<Value>(
  file: string,
  create: () => string | Promise<string>,
  parse: (text: string) => Value,
): Promise<Value> {
  const dataFolder = dirname(file);
  let text: string;
  try {
    await mkdir(dataFolder, { recursive: true, mode: 0o700 });
    if (!existsSync(file)) {
      // The file is renamed into place, so that an interrupted start leaves no half-written file.
      await writeFile(`${file}.new`, await create(), { mode: 0o600 });
      await rename(`${file}.new`, file);
    }
    text = await readFile(file, 'utf8');
  } catch (error) {
    throw new StartError(
      `Cannot use ${dataFolder} as the data folder (STEPUP_DATA): ${(error as Error).message}`,
    );
  }
  try {
    return parse(text);
  } catch {
    // A damaged file is never replaced, because new keys could not read the enrolled face or verify saved receipts.
    throw new StartError(`${file} is damaged. Restore it, or delete ${dataFolder} to start afresh.`);
  }
}

async function generateSecrets(): Promise<string> {
  const secrets: Secrets = {
    // The library's defaults are argon2id at OWASP's parameters.
    passwordHash: await hash(demoUser.password),
    sessionToken: randomBytes(32).toString('hex'),
    enterpriseSecret: randomBytes(16).toString('hex'),
    callbackSecret: `whsec_${randomBytes(32).toString('base64')}`,
    templateKey: randomBytes(32).toString('base64'),
  };
  return `${JSON.stringify(secrets, null, 2)}\n`;
}

const exportPem = (key: KeyObject) => String(key.export({ type: 'pkcs8', format: 'pem' }));
const generateReceiptKey = () => exportPem(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey);
