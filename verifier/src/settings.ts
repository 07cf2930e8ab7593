import * as z from 'zod';
import type { BiometricProvider } from './biometrics/provider.js';
import { describePath, type Path } from './engine.js';
import { VerifierError } from './error.js';
import type { CallbackOptions, VerifierOptions } from './types.js';

const [second, minute, hour] = [1000, 60_000, 3_600_000];
const retryDelays = [
  ...[1, 5, 15].map((count) => count * second),
  ...[1, 5, 15].map((count) => count * minute),
  ...[1, 3, 8, 12, 24].map((count) => count * hour),
];

const isFunction = (value: unknown) => typeof value === 'function';
const hook = <Name extends keyof VerifierOptions>() =>
  z.custom<NonNullable<VerifierOptions[Name]>>(isFunction, 'expected a function');
// The upper bound is the longest wait that a timer can hold.
const amount = z
  .int()
  .min(1)
  .max(2 ** 31 - 1);

const originRule = 'expected an origin such as "https://bank.example", with no path or wildcard';
const isOrigin = (text: string) =>
  /^https?:\/\/[^*]+$/i.test(text) && URL.canParse(text) && new URL(text).href === `${new URL(text).origin}/`;
const origin = z
  .string()
  .refine(isOrigin, originRule)
  .transform((text) => new URL(text).origin);

/** Standard Webhooks asks for 24 random bytes or more. */
export const isWebhookSecret = (secret: unknown): secret is string =>
  typeof secret === 'string' &&
  /^whsec_(?:[A-Za-z\d+/]{4}){8,}(?:[A-Za-z\d+/]{2}[A-Za-z\d+/=]=)?$/.test(secret);

const templateKey = z
  .custom<Uint8Array | string>((key) => typeof key === 'string' || key instanceof Uint8Array)
  .transform((key) => (typeof key === 'string' ? Buffer.from(key, 'base64') : Buffer.from(key)))
  .refine((key) => key.length === 32, 'expected 32 bytes, or base64 of them');

const isProvider = (provider: Partial<BiometricProvider> | undefined) =>
  typeof provider?.id === 'string' && isFunction(provider.enrol) && isFunction(provider.verify);

const lockout = (attempts: number) =>
  z.strictObject({ attempts: amount.default(attempts), lockMs: amount.default(15 * minute) }).prefault({});

// Strict throughout: a misspelt option would silently leave a default in force.
const schema = z.strictObject({
  authenticateUser: hook<'authenticateUser'>(),
  authenticateEnterprise: hook<'authenticateEnterprise'>(),
  findUser: hook<'findUser'>(),
  verifyPassword: hook<'verifyPassword'>().optional(),
  verifyCustom: hook<'verifyCustom'>().optional(),
  approveEnrolment: hook<'approveEnrolment'>().optional(),
  sendPush: hook<'sendPush'>().optional(),
  log: hook<'log'>().optional(),
  database: z
    .string()
    .min(1)
    .default(() => process.env.DATABASE_URL || 'stepup.sqlite'),
  basePath: z
    .string()
    .regex(/^(\/[\w.~-]+)*\/?$/, 'expected a path such as "/stepup"')
    .transform((path) => path.replace(/\/$/, ''))
    .default(''),
  callbacks: z
    .strictObject({
      origins: z.union(
        [z.array(origin), z.custom<(origin: string, enterpriseId: string) => boolean>(isFunction)],
        `${originRule}, in a list; or a function`,
      ),
      secret: z.custom<CallbackOptions['secret']>(
        (secret) => isFunction(secret) || isWebhookSecret(secret),
        'expected "whsec_" and base64 of 24 random bytes or more, or a function',
      ),
      retryDelaysMs: z.array(amount).default(retryDelays),
      timeoutMs: amount.default(10 * second),
    })
    .optional(),
  webauthn: z
    .strictObject({
      rpId: z.string().regex(/^[a-z\d.-]+$/, 'expected a domain such as "bank.example", in lower case'),
      rpName: z.string().min(1).optional(),
      // An Android app's origin is its signing key's hash, and no URL.
      origins: z.array(z.union([origin, z.string().startsWith('android:apk-key-hash:')], originRule)).min(1),
    })
    .optional(),
  selfie: z
    .strictObject({
      provider: z.custom<BiometricProvider>(
        (provider) => isProvider(provider as BiometricProvider),
        'expected an object with id, enrol and verify',
      ),
      templateKeys: z.tuple([templateKey], templateKey),
      movements: z.int().min(1).max(8).default(4),
    })
    .optional(),
  allowUnverifiedDevice: z.boolean().default(false),
  allowSoftwareKeys: z.boolean().default(false),
  lockouts: z.strictObject({ password: lockout(3), selfie: lockout(5), enrolment: lockout(5) }).prefault({}),
  limits: z
    .strictObject({
      bodyBytes: amount.default(256 * 1024),
      framesBodyBytes: amount.default(8 * 1024 * 1024),
      userRequestsPerMinute: amount.default(1200),
      enterpriseRequestsPerMinute: amount.default(60_000),
      proofLifetimeMs: amount.default(2 * minute),
      hookTimeoutMs: amount.default(20 * second),
    })
    .prefault({}),
});

/** The options, checked and with their defaults. */
export type Settings = z.output<typeof schema>;

/** Names each faulty field and what would be right. It quotes no value, since one may be a secret. */
export const describeIssues = ({ issues }: z.ZodError, root: Path = []): string =>
  issues
    .slice(0, 10)
    .map(({ path, message }) => `${describePath([...root, ...(path as Path)])}: ${message.slice(0, 200)}.`)
    .join(' ');

export function readSettings(options: VerifierOptions): Settings {
  const { data, error } = schema.safeParse(options);
  if (error) throw new VerifierError('invalid-options', describeIssues(error, ['options']));
  return data;
}
