import * as z from 'zod';
import { toRecord } from '../engine.js';
import { isFunction } from '../runtime/option-fields.js';
import type { BiometricProvider } from './provider.js';

/** Level 4. */
export interface SelfieOptions {
  /** Judges the frames. `createFaceProvider` makes one that works offline. */
  readonly provider: BiometricProvider;
  /**
   * AES-256 keys, each 32 bytes or base64 of them. The first encrypts templates; all of them decrypt. A template is
   * encrypted with AES-256-GCM and bound to its user. It stays under its key until its owner enrols again, and
   * counts as not enrolled once that key is removed. To rotate, add a new key last, and move it first once every
   * instance has it.
   */
  readonly templateKeys: readonly (Uint8Array | string)[];
  /** Head movements in a challenge, from 1 to 8. Default 6; with fewer, a recording fits more often. */
  readonly movements?: number | undefined;
  /**
   * The time for each instruction of a guided capture, up to 60,000. Default 8,000. An app may ask for up to 20,000
   * for a person who needs longer.
   *
   * A gap between two frames uses up at most a quarter of this time. The rest of the gap extends the step, to at
   * most 20 s. A late frame ends the capture. The detail is `slow-connection` if the person had used under three
   * quarters of their time, and otherwise `no-movement` or the last hint.
   */
  readonly stepTimeoutMs?: number | undefined;
}

export const templateKey = z
  .custom<Uint8Array | string>((key) => typeof key === 'string' || key instanceof Uint8Array)
  .transform((key) => (typeof key === 'string' ? Buffer.from(key, 'base64') : Buffer.from(key)))
  .refine((key) => key.length === 32, 'expected 32 bytes, or base64 of them');

function isProvider(given: unknown): boolean {
  const { id, enrol, verify } = toRecord(given);
  return typeof id === 'string' && isFunction(enrol) && isFunction(verify);
}

export const selfieSchema = z.strictObject({
  provider: z.custom<BiometricProvider>(isProvider, 'expected an object with id, enrol and verify'),
  templateKeys: z.tuple([templateKey], templateKey),
  movements: z.int().min(1).max(8).default(6),
  stepTimeoutMs: z.int().min(1).max(60_000).default(8000),
});

export type SelfieSettings = z.output<typeof selfieSchema>;
