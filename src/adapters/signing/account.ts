import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { throwInvalidOption } from '../../protocol/error.js';

/**
 * Derives the prefix of an account's key aliases. It is a hash, because key stores restrict aliases and libraries log
 * them. Phones and browsers hold keys under this prefix, followed by `.signer`, `.0`, `.1` or `.2`, so it must never
 * change.
 */
export function deriveAliasPrefix(account: unknown): string {
  if (typeof account !== 'string' || !account)
    throwInvalidOption('account', account, "the signed-in user's id");
  // The text is encoded by code unit, because older React Native has no TextEncoder.
  const units = account.split('').map((unit) => unit.charCodeAt(0));
  const bytes = Uint8Array.from(units.flatMap((unit) => [unit >> 8, unit & 0xff]));
  return `stepup.${bytesToHex(sha256(bytes)).slice(0, 32)}`;
}

const queues = new Map<string, Promise<unknown>>();

/** Runs changes to an alias one at a time, even across adapters, so that a double tap cannot interleave them. */
export function runExclusive<T>(alias: string, work: () => Promise<T>): Promise<T> {
  const result = (queues.get(alias) ?? Promise.resolve()).then(work);
  queues.set(
    alias,
    result.catch(() => {}),
  );
  return result;
}
