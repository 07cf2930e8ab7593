import { Problem } from '../runtime/refusals.js';

// The cost of parsing grows with the number of values. No body of ours, nor a level-2 proof, comes near these limits.
const max = { depth: 64, objectsAndKeys: 1024, commas: 8192 };

const [quote, backslash, comma, colon, openList, closeList, openObject, closeObject] =
  Buffer.from('"\\,:[]{}');

function refuse(expected: string): never {
  throw new Problem('invalid-request', `Expected JSON ${expected}.`);
}

/** The index of the quote that ends the string which begins at `start`, or an index past the end. */
function findEndOfString(bytes: Uint8Array, start: number): number {
  const next = bytes.indexOf(quote as number, start + 1);
  if (next < 0) return bytes.length;
  if (bytes[next - 1] !== backslash) return next;
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== quote) at += bytes[at] === backslash ? 2 : 1;
  return at;
}

/** One pass that allocates nothing. Whether the text is JSON at all is left to the parser. */
function assertWithinLimits(bytes: Uint8Array): void {
  let [depth, objectsAndKeys, commas, strings] = [0, 0, 0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte <= 32) continue;
    if (byte === quote) {
      at = findEndOfString(bytes, at);
      if (++strings > 1 + commas + objectsAndKeys) refuse('in UTF-8');
    } else if (byte === comma) {
      if (++commas > max.commas) refuse(`with up to ${max.commas} values`);
    } else if (byte === closeList || byte === closeObject) {
      if (--depth < 0) refuse('in UTF-8');
    } else if (byte === openList || byte === openObject || byte === colon) {
      if (byte !== colon && ++depth > max.depth) refuse(`that is nested up to ${max.depth} deep`);
      if (++objectsAndKeys > max.objectsAndKeys)
        refuse(`with up to ${max.objectsAndKeys} objects, lists and keys`);
    }
  }
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Refuses a body that is too deep or has too many values before it is parsed. */
export function parseDeviceJson(bytes: Uint8Array): unknown {
  // A Buffer's `indexOf` is many times faster than a typed array's.
  assertWithinLimits(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch {
    // The parser's own message quotes the text, which may be a password.
    return refuse('in UTF-8');
  }
}
