import * as z from 'zod/mini';
import { type Action, type MethodReader, readActions } from './actions.js';
import { describe, type Path } from './describe.js';
import { authenticatorByLevel } from './levels.js';
import { limits } from './limits.js';
import { type Message, readMessages } from './messages.js';
import { isMethodName } from './method-names.js';
import { type Fields, normalizeName, type Reader, type Validation, validate } from './reader.js';
import { optionalText, text } from './text.js';

/**
 * The normalised body of `POST /generateRVN.htm`, with defaults filled in and unknown keys dropped. An optional field
 * that is null or `""` counts as unset.
 *
 * `stepup check` and the verifier read the JSON text itself. They refuse a number that parsing would change, such as
 * `9007199254740993` or `1e999`, in `controls`, `expires_in` or `authlevel`. Send such a number as text. Another
 * spelling of the same number, such as `1.50`, is accepted. A lone surrogate, a NUL and a key named `__proto__` are
 * kept exactly.
 */
export interface GenerateRvnRequest {
  readonly msg_id: string;
  readonly enterprise_id: string;
  readonly user_id: string;
  /** The request's lifetime in whole seconds, from 15 up to 365 days. It may be sent as text. */
  readonly expires_in: number;
  /** The text of the push notification. */
  readonly notification_msg: { readonly subject: string; readonly message: string };
  /** What the request says, in each language. */
  readonly msg: readonly Message[];
  /** The buttons. Each needs its own `label`, because the label picks the caption. */
  readonly actions: readonly Action[];
  /** Optional: the http or https URL that is told how the request ended. */
  readonly callback_url?: string;
  /** Optional: whether a verifier with `requireSignature` accepts only signed answers to this request. Default true. */
  readonly ds_required: boolean;
  /** Optional: what kind of id `user_id` is. Default `userId`. */
  readonly user_type: 'userId' | 'mobile' | 'loginId';
  /** Optional. `TWO-WAY` is the default, and the only type that is supported. */
  readonly msg_type: 'TWO-WAY';
  /** Passed through without validation. */
  readonly controls?: unknown;
}

/** What the verifier that gets the request can do. */
export interface ValidationOptions {
  /** The names of its methods. A level-2 button may name one of them as its `authenticator`. Default: none. */
  readonly methods?: readonly string[] | undefined;
}

const keys = [
  'msg_id',
  'enterprise_id',
  'user_id',
  'expires_in',
  'notification_msg',
  'msg',
  'actions',
  'callback_url',
  'ds_required',
  'user_type',
  'msg_type',
  'controls',
] satisfies (keyof GenerateRvnRequest)[];

/** Builds a schema for one of `names`, in any letter case and with any separators. */
const oneOf = <const T extends string>(...names: T[]) =>
  z.pipe(
    z.transform(
      (given) =>
        names.find((n) => typeof given === 'string' && normalizeName(given) === normalizeName(n)) ?? given,
    ),
    z.enum(names, names.map((name) => `"${name}"`).join(' or ')),
  );

const lifetime = `whole seconds, from 15 to ${limits.lifetime}`;
const webUrl = /^https?:\/\/[^\s/?#]+([/?#]\S*)?$/i;

const envelopeSchema = z.object({
  msg_id: text(limits.name),
  enterprise_id: text(limits.name),
  user_id: text(limits.name),
  expires_in: z.pipe(
    z.transform((given) => (typeof given === 'string' && /^\d+$/.test(given.trim()) ? Number(given) : given)),
    z.int({ error: lifetime, abort: true }).check(z.gte(15, lifetime), z.lte(limits.lifetime, lifetime)),
  ),
  callback_url: z.optional(
    z.pipe(text(limits.text), z.string().check(z.regex(webUrl, 'an http or https URL'))),
  ),
  ds_required: z._default(
    z.union([z.boolean(), z.stringbool({ truthy: ['true'], falsy: ['false'] })], 'true or false'),
    true,
  ),
  user_type: z._default(oneOf('userId', 'mobile', 'loginId'), 'userId'),
});

const messageTypeSchema = z.optional(oneOf('TWO-WAY'));
const pushTextSchema = z.object({ subject: optionalText(limits.text), message: text(limits.text) });

/**
 * Validates the `actions` of a `generateRVN` request, error 3628 included. Never throws.
 * Paths start at the array: `[0, 'authlevel']`.
 *
 * @example
 * ```ts
 * import { validateActions } from 'stepup-engine';
 *
 * const result = validateActions([{ label: 'Approve', action: 'YES', authlevel: '3' }]);
 * if (!result.ok) console.log(result.errors[0]?.code); // missing-authenticator
 * ```
 */
export function validateActions(
  actions: unknown,
  options?: ValidationOptions,
): Validation<readonly Action[]> {
  return validate((reader) =>
    readActions(reader, actions, [], 'request', createMethodReader(reader, options)),
  );
}

/**
 * Validates the parsed body of a `generateRVN` request, and lists every fault. Never throws.
 *
 * @example
 * ```ts
 * import { validateRequest } from 'stepup-engine';
 *
 * export async function readRequest(request: Request) {
 *   const result = validateRequest(await request.json());
 *   if (!result.ok) throw new Error(result.errors.map(({ message }) => message).join('\n'));
 *   return result.value;
 * }
 * ```
 */
export function validateRequest(body: unknown, options?: ValidationOptions): Validation<GenerateRvnRequest> {
  return validate((reader) => readRequest(reader, body, options));
}

export function readRequest(
  reader: Reader,
  body: unknown,
  options?: ValidationOptions,
): GenerateRvnRequest | undefined {
  const given = reader.fields(body, [], keys);
  if (!given) return undefined;
  const fields = withoutBlankOptions(given);
  const { callback_url, ...envelope } = reader.parse(envelopeSchema, fields, []) ?? {};
  checkMessageType(reader, fields);
  const pushText = reader.fields(fields.notification_msg, ['notification_msg'], ['subject', 'message']);
  return {
    ...envelope,
    notification_msg: pushText && reader.parse(pushTextSchema, pushText, ['notification_msg']),
    msg: readMessages(reader, fields.msg, ['msg']),
    actions: readButtons(reader, fields.actions, ['actions'], options),
    msg_type: 'TWO-WAY',
    ...(callback_url !== undefined && { callback_url }),
    ...(fields.controls !== undefined && { controls: fields.controls }),
    // The cast is safe: a missing part is a fault, and `validate` returns no value if there is any fault.
  } as GenerateRvnRequest;
}

/**
 * Reads a request's buttons and refuses duplicate labels, which would show one caption for two different answers.
 * Listed notifications skip this check, so that one which a server has already stored can still be answered.
 */
export function readButtons(
  reader: Reader,
  input: unknown,
  path: Path,
  options?: ValidationOptions,
): Action[] {
  const actions = readActions(reader, input, path, 'request', createMethodReader(reader, options));
  // If a faulty button was dropped, the indexes of the others are no longer right.
  if (!Array.isArray(input) || actions.length < input.length) return actions;
  actions.forEach(({ label }, index) => {
    if (actions.findIndex((other) => other.label === label) === index) return;
    const expected = 'a label that no other button has, or both would show one caption';
    reader.fault('duplicate-action', [...path, index, 'label'], `${describe(label)} again`, expected);
  });
  return actions;
}

/**
 * A request may name only a known method. A parsed action has the name under `method`, so that key is read too:
 * dropping it as unknown would leave a button that asks for nothing.
 */
function createMethodReader(reader: Reader, options: ValidationOptions | undefined): MethodReader {
  const known = options?.methods?.filter(isMethodName) ?? [];
  if (known.length === 0) return () => undefined;
  return (fields, path) => {
    const [key, otherKey] = ['authenticator', 'method'].filter((name) => (fields[name] ?? '') !== '');
    if (key === undefined) return undefined;
    const given = fields[key];
    if (otherKey && fields[otherKey] !== given) {
      const found = `both ${describe(given)} and ${describe(fields[otherKey])}`;
      reader.fault('conflicting-keys', [...path, otherKey], found, 'one method, in "authenticator"');
      return {};
    }
    const method = known.find((name) => name === given);
    if (method) return { method };
    if (key === 'authenticator' && isBuiltInAuthenticator(given)) return undefined;
    const expected = `one of the methods ${known.map(describe).join(', ')}, or no authenticator`;
    reader.fault('unknown-authenticator', [...path, key], describe(given), expected);
    return {};
  };
}

const isBuiltInAuthenticator = (given: unknown) =>
  typeof given === 'string' &&
  ['', 'none', ...Object.values(authenticatorByLevel)].map(normalizeName).includes(normalizeName(given));

/** Serialisers write an unset option as `null` or `""`. */
function withoutBlankOptions(fields: Fields): Fields {
  const options = ['callback_url', 'ds_required', 'user_type', 'msg_type', 'controls'];
  const isUnset = (key: string, value: unknown) => options.includes(key) && (value === null || value === '');
  return Object.fromEntries(Object.entries(fields).filter(([key, value]) => !isUnset(key, value)));
}

function checkMessageType(reader: Reader, { msg_type }: Fields): void {
  if (typeof msg_type === 'string' && normalizeName(msg_type) === 'otp') {
    const expected = '"TWO-WAY": OTP messages are a different feature, and are not supported';
    reader.fault('unsupported-message-type', ['msg_type'], describe(msg_type), expected);
  } else reader.parse(messageTypeSchema, msg_type, ['msg_type']);
}
