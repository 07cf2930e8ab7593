// Steps through JSON text without building any value. The `find` functions return offsets into the text.

export const quote = 0x22;
export const openList = 0x5b;
export const openObject = 0x7b;
const comma = 0x2c;
const colon = 0x3a;
const backslash = 0x5c;

/** Far deeper than any request or trace, and far too shallow to overflow the stack. */
export const maxDepth = 64;

export const isClosingBracket = (code: number): boolean => code === 0x5d || code === 0x7d;

/** Skips white space, commas and colons. */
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

/** Finds the end of a number, `true`, `false` or `null`. */
export function findLiteralEnd(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20 || code === comma || isClosingBracket(code)) break;
  }
  return at;
}

/** Finds the end of any value. If it is nested too deeply, returns the negated offset of the first excess bracket. */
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

/** Returns the offset of the colon after the first key over the limit, or -1 if there is none. */
export function findKeyOverLimit(text: string, maxKeys: number): number {
  let keys = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote) at = findStringEnd(text, at) - 1;
    else if (code === colon && ++keys > maxKeys) return at;
  }
  return -1;
}

/** Returns the value of the string literal from `start` to `end`. */
export function readString(text: string, start: number, end: number): string {
  const written = text.slice(start + 1, end - 1);
  return written.includes('\\') ? JSON.parse(text.slice(start, end)) : written;
}
