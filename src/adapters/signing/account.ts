import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { throwInvalidOption } from '../../protocol/error.js';

/** The start of an account's aliases. A hash, because key stores limit an alias and libraries log it. */
export function deriveAliasPrefix(account: unknown): string {
  if (typeof account !== 'string' || !account)
    throwInvalidOption('account', account, "the signed-in user's id");
  // By code unit, since older React Native has no TextEncoder.
  const units = account.split('').map((unit) => unit.charCodeAt(0));
  const bytes = Uint8Array.from(units.flatMap((unit) => [unit >> 8, unit & 0xff]));
  return `stepup.${bytesToHex(sha256(bytes)).slice(0, 32)}`;
}

const queues = new Map<string, Promise<unknown>>();

/** Runs the changes to one alias in a row, also those of two adapters: a double tap must not interleave them. */
export function runExclusive<T>(alias: string, work: () => Promise<T>): Promise<T> {
  const result = (queues.get(alias) ?? Promise.resolve()).then(work);
  queues.set(
    alias,
    result.catch(() => {}),
  );
  return result;
}
