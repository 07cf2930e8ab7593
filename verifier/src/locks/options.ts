import * as z from 'zod';
import { amount, minute } from '../runtime/option-fields.js';

/** How many failures in a row lock a method for a user, and for how long. */
export interface LockoutOptions {
  readonly attempts?: number | undefined;
  readonly lockMs?: number | undefined;
}

/** When guessing ends. */
export interface LockoutSettings {
  /** Defaults: 3 attempts for `password`, 5 for `selfie` and `enrolment`; each lock lasts 15 minutes. */
  readonly lockouts?:
    | { readonly [Method in 'password' | 'selfie' | 'enrolment']?: LockoutOptions | undefined }
    | undefined;
}

const lockout = (attempts: number) =>
  z.strictObject({ attempts: amount.default(attempts), lockMs: amount.default(15 * minute) }).prefault({});

export const lockOptions = {
  lockouts: z.strictObject({ password: lockout(3), selfie: lockout(5), enrolment: lockout(5) }).prefault({}),
};

export type LockLimits = z.output<ReturnType<typeof lockout>>;
