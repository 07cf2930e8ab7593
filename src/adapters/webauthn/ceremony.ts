import { WebAuthnAbortService } from '@simplewebauthn/browser';
import { toRecord } from '../../protocol/objects.js';
import { lookUpCode } from '../device-prompt.js';
import type { RefusalReason } from '../types.js';

const reasons: Readonly<Record<string, RefusalReason>> = {
  // Browsers give this one name to Cancel, a failed check, a timeout and an unknown credential, so that a page
  // cannot probe for credentials. None of them verified the person.
  NotAllowedError: 'not-verified',
  AbortError: 'system-cancelled',
  NotSupportedError: 'unsupported',
  ConstraintError: 'unsupported',
};

/**
 * Returns why a ceremony failed. Other errors are rethrown: a `SecurityError` means a wrong `rpId`, which the host
 * must fix.
 */
export function readCeremonyError(error: unknown): RefusalReason {
  const reason = lookUpCode(reasons, toRecord(error).name);
  if (!reason) throw error;
  return reason;
}

/** Closes the browser's dialog. */
export const dismissCeremony = () => WebAuthnAbortService.cancelCeremony();

/** The same as the lifetime of the verifier's challenge. */
export const dialogTimeoutMs = 300_000;
