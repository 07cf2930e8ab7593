import { createPrivateKey, generateKeyPairSync, type KeyObject, randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hash } from '@node-rs/argon2';
import * as z from 'zod/mini';
import { StartError } from './start-error.js';

/** The one account. Its password is no secret: the page shows it. */
export const demoUser = { id: 'demo', password: 'open-sesame' };

const filled = z.string().check(z.minLength(1));
const schema = z.object({
  passwordHash: filled,
  sessionToken: filled,
  enterpriseSecret: filled,
  callbackSecret: filled,
  templateKey: filled,
});

export type Secrets = z.infer<typeof schema>;

export const secretsFile = (dataFolder: string) => join(dataFolder, 'secrets.json');

/** Made at the first start and kept beside the database. A real host keeps them apart, in a secret store. */
export const loadSecrets = (dataFolder: string): Promise<Secrets> =>
  load(secretsFile(dataFolder), newSecrets, (text) => schema.parse(JSON.parse(text)));

/** The key that signs receipts, as PEM. */
export const loadReceiptKey = (dataFolder: string): Promise<string> =>
  load(join(dataFolder, 'receipt-key.pem'), newReceiptKey, (pem) => pemOf(createPrivateKey(pem)));

async function load<Value>(
  file: string,
  create: () => string | Promise<string>,
  parse: (text: string) => Value,
): Promise<Value> {
  const dataFolder = dirname(file);
  let text: string;
  try {
    await mkdir(dataFolder, { recursive: true, mode: 0o700 });
    if (!existsSync(file)) {
      // Renamed into place, so that an interrupted start leaves no half-written file.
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
    // Never replaced silently: with new keys, the enrolled face and the saved receipts would be lost.
    throw new StartError(`${file} is damaged. Restore it, or delete ${dataFolder} to start afresh.`);
  }
}

async function newSecrets(): Promise<string> {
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

const pemOf = (key: KeyObject) => String(key.export({ type: 'pkcs8', format: 'pem' }));
const newReceiptKey = () => pemOf(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey);
