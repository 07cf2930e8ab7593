import * as z from 'zod/mini';
import { describe, type Path } from './describe.js';
import { type Authenticator, type AuthLevel, authenticatorByLevel } from './levels.js';
import { limits } from './limits.js';
import { isMethodName } from './method-names.js';
import { isObject } from './objects.js';
import { type Fields, normalizeName, type Reader } from './reader.js';
import { nameSchema } from './text.js';

/**
 * One button on a notification. A sender may write its keys and the authenticator's name in any letter case and with
 * any separators, such as `Auth_Level` or `device-lda`.
 */
export interface Action {
  /** The key of the button's caption in each message's `label`. */
  readonly label: string;
  /** The value that is submitted when the person taps this button. It is compared exactly. */
  readonly action: string;
  /** What the person must prove before the answer is submitted. A sender may give it as text, with stray spaces. */
  readonly authlevel: AuthLevel;
  /**
   * The name of the level's authenticator. It is present only if the sender gave one. Null and `""` count as absent,
   * and levels 0 and 2 may also say `none`.
   */
  readonly authenticator?: Authenticator;
  /**
   * The method that a level-2 button names. The sender gives it in the `authenticator` field. A name is a letter
   * followed by up to 39 letters, digits, `-` and `_`, and is compared exactly.
   *
   * Always send it as `authenticator`. A verifier that has no methods drops the key `method`, which leaves a plain
   * level-2 button.
   */
  readonly method?: string;
  /** Set in a request to turn on number matching: the person must type a number that only the sender is told. */
  readonly match_number?: true;
  /** Set in a notification whose button uses number matching. It is the length of the number. */
  readonly numberDigits?: number;
}

/** A request must name the authenticator of levels 3 and 4; a notification, as apps receive it, need not. */
type Source = 'request' | 'notification';

/** Reads the method that a level-2 button names. Without a result, its `authenticator` is read as at any level. */
export type MethodReader = (fields: Fields, path: Path) => { readonly method?: string } | undefined;

/**
 * An app takes any name, so that a method which it lacks fails one button and not the whole notification. It also reads
 * one of its own methods from the key `method`, in case a server lists actions as they were parsed.
 */
export const createListedMethodReader =
  (known?: { has(name: unknown): boolean }): MethodReader =>
  ({ authenticator, method }) => {
    const name = isMethodName(authenticator) ? authenticator : known?.has(method) && method;
    return name ? { method: name as string } : undefined;
  };

const keys = ['label', 'action', 'authlevel', 'authenticator', 'match_number', 'number_digits'];
const anyLevel = '0, 1, 2, 3 or 4';

// `z.coerce` is avoided, because it reads "", null, false and [] as level 0.
const levelSchema = z.custom<number | string>(
  (level) => (typeof level === 'number' || typeof level === 'string') && /^[0-4]$/.test(String(level).trim()),
  anyLevel,
);

const flagSchema = z.custom(
  (flag) => !isObject(flag) && typeof flag !== 'function' && /^(true|false|)$/i.test(`${flag ?? ''}`),
  'true or false',
);
const digitsSchema = z.custom<number | string>((count) => /^[1-9]$/.test(`${count}`), '1 to 9');

export function readActions(
  reader: Reader,
  input: unknown,
  path: Path,
  source: Source,
  readMethod: MethodReader,
): Action[] {
  const seen = new Set<unknown>();
  return reader.list(input, path, limits.actions, (item, at) => {
    const fields = reader.fields(item, at, keys);
    if (!fields) return undefined;

    const label = reader.parse(nameSchema, fields.label, [...at, 'label']);
    const action = reader.parse(nameSchema, fields.action, [...at, 'action']);
    if (typeof fields.action === 'string' && seen.has(fields.action)) {
      const expected = 'a value that no other button has';
      reader.fault('duplicate-action', [...at, 'action'], `${describe(fields.action)} again`, expected);
    }
    seen.add(fields.action);

    const authlevel = readLevel(reader, item as object, fields, [...at, 'authlevel']);
    const method = authlevel === 2 && readMethod(fields, at);
    const authenticator =
      !method && readAuthenticator(reader, fields, [...at, 'authenticator'], authlevel, source);
    const number = readNumberMatching(reader, fields, at, source);
    if (!label || !action || authlevel === undefined) return undefined;
    return { label, action, authlevel, ...(authenticator && { authenticator }), ...method, ...number };
  });
}

function readNumberMatching(reader: Reader, fields: Fields, path: Path, source: Source) {
  const flag =
    'match_number' in fields && reader.parse(flagSchema, fields.match_number, [...path, 'match_number']);
  if (!/true/i.test(`${flag}`)) return undefined;
  if (source === 'request') return { match_number: true as const };
  return {
    numberDigits: Number(reader.parse(digitsSchema, fields.number_digits, [...path, 'number_digits'])),
  };
}

function readLevel(reader: Reader, item: object, fields: Fields, path: Path): AuthLevel | undefined {
  if ('authlevel' in fields) {
    const level = reader.parse(levelSchema, fields.authlevel, path, 'invalid-authlevel');
    return level === undefined ? undefined : (Number(String(level)) as AuthLevel);
  }
  // A missing level means 0 only if nothing could be hiding one: an unknown key may be a misspelt `authlevel`, and a
  // prototype may hold one.
  const other = Object.keys(fields).find((key) => !['label', 'action', 'match_number'].includes(key));
  const inherits = Object.getPrototypeOf(Object.getPrototypeOf(item) ?? Object.prototype) !== null;
  if (other === undefined && !inherits && !('authlevel' in item)) return 0;
  const found = other === undefined ? 'no level of its own' : `no level, but the key ${describe(other)}`;
  return reader.fault('missing-authlevel', path, found, anyLevel);
}

function readAuthenticator(
  reader: Reader,
  { authenticator: given }: Fields,
  path: Path,
  level: AuthLevel | undefined,
  source: Source,
): Authenticator | undefined {
  const name = typeof given === 'string' ? normalizeName(given) : (given ?? '');
  const required = level === undefined ? undefined : authenticatorByLevel[level];
  const expected = `${required ? `"${required}"` : 'no authenticator'} for authlevel ${level}`;

  if (name === '') {
    if (source === 'request' && (level === 3 || level === 4)) {
      reader.fault('missing-authenticator', path, describe(given), expected, { errorCode: 3628 });
    }
    return undefined;
  }
  const named = Object.values(authenticatorByLevel).find((known) => normalizeName(known) === name);
  if (!named && name !== 'none') {
    const choice = level === undefined ? Object.values(authenticatorByLevel).join(' or ') : expected;
    return reader.fault('unknown-authenticator', path, describe(given), choice);
  }
  if (level !== undefined && named !== required)
    reader.fault('authenticator-mismatch', path, describe(given), expected);
  return named;
}
