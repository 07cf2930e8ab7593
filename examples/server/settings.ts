import * as z from 'zod';

const isUrl = (text: string) => URL.canParse(text);

/**
 * Plain HTTP is allowed only on this machine, because whoever can change the key set in transit can sign in as
 * anybody.
 */
function isSecure(text: string): boolean {
  const { protocol, hostname } = new URL(text);
  return (
    protocol === 'https:' || (protocol === 'http:' && /^(localhost|127\.0\.0\.1|\[::1\])$/.test(hostname))
  );
}

const requiredString = (expected: string) => z.string(`not set; expected ${expected}`);
const secureUrl = (expected: string) =>
  requiredString(expected).refine((text) => isUrl(text) && isSecure(text), {
    error: `expected ${expected}, over https (or http on localhost)`,
    abort: true,
  });

// Only public-key algorithms are allowed, because a published key set cannot hold an HMAC secret.
const asymmetricAlgorithm = /^([RPE]S(256|384|512)|EdDSA|Ed25519)$/;

const schema = z
  .object({
    JWKS_URL: secureUrl("the URL of your identity provider's keys"),
    JWT_ISSUER: requiredString('the "iss" of its tokens'),
    // Give this server an audience of its own, so that an ID token or another API's token does not pass.
    JWT_AUDIENCE: requiredString('the "aud" of its tokens for this server'),
    JWT_ALGORITHMS: z
      .string()
      .default('RS256,ES256')
      .transform((list) => list.split(',').map((name) => name.trim()))
      .refine(
        (names) => names.every((name) => asymmetricAlgorithm.test(name)),
        'expected a list such as RS256,ES256',
      ),
    // The "aud" of a token that approves an enrolment. Without it, nobody can enrol.
    ENROLMENT_AUDIENCE: z.string().optional(),
    // These two are your back end's HTTP Basic credentials.
    ENTERPRISE_ID: requiredString('a name for your back end').regex(
      /^[^:]+$/,
      'expected a name with no colon',
    ),
    ENTERPRISE_SECRET: requiredString('32 characters or more').min(32, 'expected 32 characters or more'),
    // Your web app's origin. Without it there are no passkeys, and changing its host name later loses them all.
    APP_ORIGIN: secureUrl('an origin such as https://bank.example')
      .refine((text) => new URL(text).href === `${new URL(text).origin}/`, 'expected an origin, with no path')
      .optional(),
    // There is no default, because a forgotten setting would put the data in a file that is lost with the
    // container.
    DATABASE_URL: requiredString("a postgres:// URL, or a SQLite file's path"),
    // In a container, set it to 0.0.0.0.
    HOST: z.string().default('127.0.0.1'),
    PORT: z
      .string()
      .default('8080')
      .refine((text) => /^\d+$/.test(text) && Number(text) < 65_536, 'expected a number from 0 to 65535')
      .transform(Number),
  })
  .refine((env) => env.ENROLMENT_AUDIENCE !== env.JWT_AUDIENCE, {
    path: ['ENROLMENT_AUDIENCE'],
    error: 'must differ from JWT_AUDIENCE, or a stolen session could enrol its own key',
  });

export type Settings = z.output<typeof schema>;

/** Throws an error that names each wrong variable, and quotes no value. An empty variable counts as not set. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const { data, error } = schema.safeParse(
    Object.fromEntries(Object.entries(env).filter(([, value]) => value)),
  );
  if (!error) return data;
  const problems = error.issues.map(({ path, message }) => `  ${path.join()}: ${message}`);
  throw new Error(['Wrong settings.', ...problems].join('\n'));
}
