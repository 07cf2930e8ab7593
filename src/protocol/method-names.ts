import { normalizeName } from './reader.js';

/** The steps of a method that ask as levels 1, 3 and 4 do. */
export const builtInSteps = ['password', 'device', 'selfie'] as const;

export type BuiltInStep = (typeof builtInSteps)[number];

const reservedNames: readonly string[] = [...builtInSteps, 'none', 'devicelda', 'serverbiometric'];

/**
 * Whether a method may have this name: a letter, then up to 39 ASCII letters, digits, `-` and `_`. Names are compared
 * exactly. No spelling of a built-in step or authenticator is one, nor is a key that every object has.
 */
export const isMethodName = (name: unknown): boolean =>
  typeof name === 'string' &&
  /^[A-Za-z][\w-]{0,39}$/.test(name) &&
  !(name in {}) &&
  !reservedNames.includes(normalizeName(name));
