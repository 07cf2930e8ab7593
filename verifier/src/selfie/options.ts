import * as z from 'zod';
import { isFunction } from '../runtime/option-fields.js';
import type { BiometricProvider } from './provider.js';

/** Level 4. */
export interface SelfieOptions {
  readonly provider: BiometricProvider;
  /** AES-256 keys, each 32 bytes or base64 of them. The first encrypts templates; all of them decrypt. */
  readonly templateKeys: readonly (Uint8Array | string)[];
  /** Head movements in a challenge, from 1 to 8. Default 4. */
  readonly movements?: number | undefined;
}

const templateKey = z
  .custom<Uint8Array | string>((key) => typeof key === 'string' || key instanceof Uint8Array)
  .transform((key) => (typeof key === 'string' ? Buffer.from(key, 'base64') : Buffer.from(key)))
  .refine((key) => key.length === 32, 'expected 32 bytes, or base64 of them');

const isProvider = (provider: Partial<BiometricProvider> | undefined) =>
  typeof provider?.id === 'string' && isFunction(provider.enrol) && isFunction(provider.verify);

export const selfieOptions = {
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
};
