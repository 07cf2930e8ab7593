/** An object whose properties have not been checked yet. */
type UnknownRecord = Readonly<Record<string, unknown>>;

/** True for any object, arrays included. False for `null`, functions and primitives. */
export const isObject = (value: unknown): value is UnknownRecord =>
  typeof value === 'object' && value !== null;

/**
 * Makes any value safe to read properties from, such as a caught error or a native module's result. `null` and
 * `undefined` have no properties. Each property is `unknown`, so the caller has to check it.
 */
export const toRecord = (value: unknown): UnknownRecord => Object(value);
