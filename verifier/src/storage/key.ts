import { createHash } from 'node:crypto';

/** Outside text in a form that both databases store, index and compare alike. */
export type Key = string & { readonly brand: 'Key' };

export const hashToKey = (data: string | Uint8Array) =>
  createHash('sha256').update(data).digest('base64url') as Key;

/**
 * Makes a key of any text. PostgreSQL refuses NUL and long index entries, and both drivers turn every lone surrogate
 * into U+FFFD, which would make two users one. JSON's escapes keep them apart and leave an ordinary id as it is.
 * A long text is hashed, behind a prefix that no escape can spell.
 */
export function toKey(text: string): Key {
  const escaped = JSON.stringify(text).slice(1, -1);
  return (escaped.length > 200 ? `\\#${hashToKey(escaped)}` : escaped) as Key;
}

/** Normalises text for a keyword search, where losing a distinction does no harm. */
export const toSearchText = (text: string): string =>
  text
    // Normalising a run of marks takes quadratic time. No writing needs over 30 (Unicode's UAX #15, section 13).
    .replace(/(\p{M}{1,30})\p{M}*/gu, '$1')
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\0\p{Surrogate}]/gu, '\ufffd');
