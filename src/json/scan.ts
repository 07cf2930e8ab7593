// Steps through JSON text without building anything. Each function takes an offset and gives a later one.

export const quote = 0x22;
export const openList = 0x5b;
export const openObject = 0x7b;
const comma = 0x2c;
const colon = 0x3a;
const backslash = 0x5c;

/** Far more than any request or trace has, and far less than would overflow a stack. */
export const maxDepth = 64;

export const isClosingBracket = (code: number): boolean => code === 0x5d || code === 0x7d;

/** Passes white space, commas and colons. */
export function findNextToken(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x20 && code !== comma && code !== colon) break;
  }
  return at;
}

export function findStringEnd(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote) return at + 1;
    if (code === backslash) at++;
  }
  return text.length;
}

/** The end of a number, `true`, `false` or `null`. */
export function findLiteralEnd(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20 || code === comma || isClosingBracket(code)) break;
  }
  return at;
}

/** The end of any value. Negative where it is nested too deeply: the offset of the bracket too many, negated. */
export function findValueEnd(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === quote) return findStringEnd(text, start);
  if (first !== openList && first !== openObject) return findLiteralEnd(text, start);
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote) at = findStringEnd(text, at) - 1;
    else if (code === openList || code === openObject) {
      if (++depth > maxDepth) return -at;
    } else if (isClosingBracket(code) && --depth === 0) return at + 1;
  }
  return text.length;
}

/** The offset of the colon after the first key too many, or -1. */
export function findKeyOverLimit(text: string, maxKeys: number): number {
  let keys = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote) at = findStringEnd(text, at) - 1;
    else if (code === colon && ++keys > maxKeys) return at;
  }
  return -1;
}

/** What the string from `start` to `end` says. */
export function readString(text: string, start: number, end: number): string {
  const written = text.slice(start + 1, end - 1);
  return written.includes('\\') ? JSON.parse(text.slice(start, end)) : written;
}
