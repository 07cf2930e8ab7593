/**
 * A receipt is at most 20 times its request, plus 100 kB. One byte of text can become 15 in the payload, because
 * level 4 escapes it in two statements, and base64url adds a third. So this fits any request of up to 1.5 MiB,
 * or 1 MiB where a method's steps add a third statement.
 */
export const defaultMaxBytes = 32 * 1024 * 1024;

/** A receipt with 200 languages of 200 captions has fewer than half as many. */
const maxValues = 100_000;

/** V8 hashes a key of over 16,383 characters by its length alone, so many such keys take quadratic time. */
const longKeyLength = 16_000;
const maxLongKeys = 100;

function findClosingQuote(json: string, openingQuote: number): number {
  let at = openingQuote + 1;
  while (at < json.length && json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
  return at;
}

/** Says what would make this JSON cost far more to parse than its length suggests, or returns undefined. */
export function findJsonExcess(json: string): string | undefined {
  let [values, longKeys, lastStringLength] = [0, 0, 0];
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') {
      const end = findClosingQuote(json, at);
      lastStringLength = end - at;
      at = end;
    } else if (character === ',' || character === '[' || character === '{') {
      if (++values > maxValues) return `more than ${maxValues} values`;
    } else if (character === ':' && lastStringLength > longKeyLength) {
      if (++longKeys > maxLongKeys) return `more than ${maxLongKeys} very long keys`;
    }
  }
  return undefined;
}
