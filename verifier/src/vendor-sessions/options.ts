import * as z from 'zod';
import { toRecord } from '../engine.js';
import { isFunction } from '../runtime/option-fields.js';
import { templateKey } from '../selfie/options.js';
import type { SessionProvider } from './provider.js';

/**
 * Level 4 by a vendor's sessions. Any signature and number are checked before a session is opened. Without the
 * `selfie` option, an app that sends frames gets `unsupported` with `session-required`.
 */
export interface LivenessSessionOptions {
  /** Opens the vendor's sessions and reads their verdicts. */
  readonly provider: SessionProvider;
  /**
   * AES-256 keys, each 32 bytes or base64 of them. The first encrypts templates; all of them decrypt. A template is
   * encrypted with AES-256-GCM and bound to its user. It stays under its key until its owner enrols again, and
   * counts as not enrolled once that key is removed.
   */
  readonly templateKeys: readonly (Uint8Array | string)[];
}

function isProvider(given: unknown): boolean {
  const { id, open, enrol, verify, erase = open } = toRecord(given);
  return typeof id === 'string' && id !== '' && [open, enrol, verify, erase].every(isFunction);
}

/** Less than a second is a number of seconds, given by mistake. */
const hasValidLifetime = ({ sessionLifetimeMs }: SessionProvider) =>
  z.int().min(1000).optional().safeParse(sessionLifetimeMs).success;

export const sessionSchema = z.strictObject({
  provider: z
    .custom<SessionProvider>(isProvider, 'expected an object with id, open, enrol and verify')
    .refine(hasValidLifetime, {
      path: ['sessionLifetimeMs'],
      error: 'expected whole milliseconds, 1000 or more',
    }),
  templateKeys: z.tuple([templateKey], templateKey),
});

export type SessionSettings = z.output<typeof sessionSchema>;
