import { Problem } from '../runtime/refusals.js';

// Parsing costs by the value, not by the byte. No body of ours comes near these; a level-2 proof has room too.
const most = { depth: 64, objectsAndKeys: 1024, commas: 8192 };

const [quote, backslash, comma, colon, openList, closeList, openObject, closeObject] =
  Buffer.from('"\\,:[]{}');

function refuse(expected: string): never {
  throw new Problem('invalid-request', `Expected JSON ${expected}.`);
}

/** The index of the quote that ends the string which begins at `start`, or an index past the end. */
function endOfString(bytes: Uint8Array, start: number): number {
  const next = bytes.indexOf(quote as number, start + 1);
  if (next < 0) return bytes.length;
  if (bytes[next - 1] !== backslash) return next;
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== quote) at += bytes[at] === backslash ? 2 : 1;
  return at;
}

/** One pass that allocates nothing. Whether the text is JSON at all is left to the parser. */
function assertPlain(bytes: Uint8Array): void {
  let [depth, objectsAndKeys, commas, strings] = [0, 0, 0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte <= 32) continue;
    if (byte === quote) {
      at = endOfString(bytes, at);
      if (++strings > 1 + commas + objectsAndKeys) refuse('in UTF-8');
    } else if (byte === comma) {
      if (++commas > most.commas) refuse(`with up to ${most.commas} values`);
    } else if (byte === closeList || byte === closeObject) {
      if (--depth < 0) refuse('in UTF-8');
    } else if (byte === openList || byte === openObject || byte === colon) {
      if (byte !== colon && ++depth > most.depth) refuse(`that is nested up to ${most.depth} deep`);
      if (++objectsAndKeys > most.objectsAndKeys)
        refuse(`with up to ${most.objectsAndKeys} objects, lists and keys`);
    }
  }
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Refuses a deep or crowded body before it is parsed. */
export function parseDeviceJson(bytes: Uint8Array): unknown {
  // A Buffer's `indexOf` is many times faster than a typed array's.
  assertPlain(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch {
    // The parser's own message quotes the text, which may be a password.
    return refuse('in UTF-8');
  }
}
