import type * as z from 'zod/mini';
import { describe, describePath, type Path } from './describe.js';
import { limits } from './limits.js';

/**
 * The stable codes of a validation `Fault`.
 *
 * - `missing-field`: a required field is absent.
 * - `invalid-field`: a field has the wrong type or value.
 * - `too-large`: the input exceeds one of the limits below.
 * - `conflicting-keys`: one key appears twice, with different values.
 * - `missing-authlevel`: an action has no level, but has a key that could be a misspelt one.
 * - `invalid-authlevel`: the level is not 0, 1, 2, 3 or 4.
 * - `missing-authenticator`: a request's level-3 or level-4 action has no `authenticator`. Its `errorCode` is 3628.
 * - `unknown-authenticator`: the name is not `Password`, `DeviceLDA`, `ServerBiometric` or, at level 2, a known method.
 * - `authenticator-mismatch`: the authenticator belongs to another level.
 * - `duplicate-action`: two buttons have the same `action`. In a whole request, the same `label` is a fault too.
 * - `duplicate-id`: two different notifications have the same id. Both are refused, because either could be the weaker.
 * - `unsupported-message-type`: `msg_type` is `OTP`, which is a different feature.
 * - `unreadable`: the input throws when it is read, or is nested too deeply.
 *
 * `stepup check` also reports `invalid-encoding` and `invalid-json`, for a file that is not Unicode or not JSON.
 *
 * The limits are:
 *
 * - 100,000 notifications in a list, 50 buttons, 200 languages, and 200 keys in one object.
 * - 1,000 characters in an id, label, action, caption or language, and 20,000 in a subject, message or URL.
 * - 5,000,000 characters in a `body` that is JSON text, and as many bytes in a file.
 * - 12,000 keys in the whole body of a request to the verifier.
 * - 16 levels of nesting in a notification, and 64 in a file or a request's body.
 * - 365 days for `expires_in`.
 */
export type FaultCode =
  | 'missing-field'
  | 'invalid-field'
  | 'too-large'
  | 'conflicting-keys'
  | 'missing-authlevel'
  | 'invalid-authlevel'
  | 'missing-authenticator'
  | 'unknown-authenticator'
  | 'authenticator-mismatch'
  | 'duplicate-action'
  | 'duplicate-id'
  | 'unsupported-message-type'
  | 'unreadable';

/** One thing that is wrong with a request or a notification. */
export interface Fault {
  readonly code: FaultCode;
  /** Keys and indexes from the root of the input, such as `['actions', 0, 'authlevel']`. */
  readonly path: Path;
  /** Names the field, the value found and what was expected. */
  readonly message: string;
  /** REL-ID's error number, if it has one for this fault. Only `missing-authenticator` has one: 3628. */
  readonly errorCode?: number;
}

/** The result of a validation: either the normalised value, or every fault that was found. */
export type Validation<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly errors: readonly Fault[] };

export type Fields = Readonly<Record<string, unknown>>;

/** Drops letter case and separators: `Auth_Level` and `authlevel` are one name. */
export const normalizeName = (name: string): string =>
  name.toLowerCase().replace(/[\s_./\u2010-\u2015-]/g, '');

/** Reads untrusted input field by field. It continues after a fault, so that every fault is listed. */
export class Reader {
  readonly faults: Fault[] = [];

  fault(
    code: FaultCode,
    path: Path,
    found: string,
    expected: string,
    extra?: { errorCode: number },
  ): undefined {
    const message = `${describePath(path)}: found ${found}; expected ${expected}.`;
    this.faults.push({ code, path, message, ...extra });
  }

  /** Parses a value with a schema. Each of the schema's error messages must say what was expected. */
  parse<T>(schema: z.ZodMiniType<T>, input: unknown, path: Path, code?: FaultCode): T | undefined {
    const result = schema.safeParse(input, { reportInput: true });
    for (const issue of result.error?.issues ?? []) {
      const kind = issue.input === undefined ? 'missing-field' : 'invalid-field';
      this.fault(
        code ?? ((issue.code === 'custom' && issue.params?.code) || kind),
        [...path, ...(issue.path as Path)],
        describe(issue.input),
        issue.message,
      );
    }
    return result.data;
  }

  /** Reads each item of a list. The length is checked first, so that a huge list costs nothing. */
  list<T>(
    input: unknown,
    path: Path,
    maxLength: number,
    read: (item: unknown, path: Path) => T | undefined,
  ): T[] {
    const length = Array.isArray(input) ? input.length : 0;
    if (length > 0 && length <= maxLength) {
      const items = Array.from(input as unknown[], (item, index) => read(item, [...path, index]));
      return items.filter((item) => item !== undefined);
    }
    this.#addShapeFault(input, path, length > maxLength, `a list of 1 to ${maxLength}`);
    return [];
  }

  /** Reads an object's keys and values, without normalising the keys. */
  entries(input: unknown, path: Path): [string, unknown][] | undefined {
    const isObject = typeof input === 'object' && input !== null && !Array.isArray(input);
    if (isObject && Object.keys(input).length <= limits.keys) return Object.entries(input);
    return this.#addShapeFault(
      input,
      path,
      isObject,
      `an object${isObject ? ` of up to ${limits.keys} keys` : ''}`,
    );
  }

  /**
   * Reads an object, and renames any variant spelling of one of `names`. Two spellings of a key must have the same
   * value.
   */
  fields(input: unknown, path: Path, names: readonly string[]): Fields | undefined {
    const entries = this.entries(input, path);
    if (!entries) return undefined;
    const fields: Record<string, unknown> = Object.create(null);
    let normalizedNames: string[] | undefined;
    for (const [key, value] of entries) {
      let name = key;
      if (!names.includes(key)) {
        normalizedNames ??= names.map(normalizeName);
        name = names[normalizedNames.indexOf(normalizeName(key))] ?? key;
      }
      if (name in fields && !areEquivalent(fields[name], value)) {
        const found = `both ${describe(fields[name])} and ${describe(value)}`;
        this.fault('conflicting-keys', [...path, name], found, 'one value');
      }
      fields[name] = value;
    }
    return fields;
  }

  #addShapeFault(input: unknown, path: Path, tooLarge: boolean, expected: string): undefined {
    const kind = input === undefined ? 'missing-field' : 'invalid-field';
    this.fault(tooLarge ? 'too-large' : kind, path, describe(input), expected);
  }
}

/** Whether two values are equal, ignoring the difference between `3` and `" 3"`. */
export function areEquivalent(a: unknown, b: unknown): boolean {
  const numberToText = (value: unknown) => (typeof value === 'number' ? String(value) : value);
  const [x, y] = [numberToText(a), numberToText(b)];
  return typeof x === 'string' && typeof y === 'string' ? x.trim() === y.trim() : x === y;
}

/** Runs `read` and collects its faults. If reading the input throws (a getter, a proxy), that is a fault too. */
export function validate<T>(read: (reader: Reader) => T | undefined, reader = new Reader()): Validation<T> {
  try {
    const value = read(reader);
    if (value !== undefined && reader.faults.length === 0) return { ok: true, value };
  } catch {
    reader.fault('unreadable', [], 'a value that cannot be read', `plain data, up to ${limits.depth} deep`);
  }
  return { ok: false, errors: reader.faults };
}
