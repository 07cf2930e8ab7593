import fc from 'fast-check';

const pieces = [
  ...'{}[]",:\\-.e0 \n\r\0\ufeff',
  ...['null', '1e999', '-0', '"\\ud800"', '"__proto__":', '"constructor":{},', '//', '['.repeat(100)],
];

const pathsIn = (value, path = []) => [
  path,
  ...Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, item]) =>
    pathsIn(item, [...path, key]),
  ),
];

function replaced(value, [key, ...rest], part) {
  if (key === undefined) return part;
  return Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: replaced(value[key], rest, part) });
}

/** The bytes of `document` with one value replaced, with a few characters changed, or with a few bytes changed. */
export function damagedJson(document) {
  const text = JSON.stringify(document);
  const edits = (piece) =>
    fc.array(fc.tuple(fc.nat(text.length - 1), fc.nat(3), piece), { minLength: 1, maxLength: 3 });
  return fc
    .oneof(
      fc
        .tuple(fc.constantFrom(...pathsIn(document)), fc.jsonValue({ maxDepth: 2 }))
        .map(([path, part]) => JSON.stringify(replaced(document, path, part))),
      edits(fc.constantFrom(...pieces)).map((all) =>
        all.reduce((now, [at, cut, piece]) => now.slice(0, at) + piece + now.slice(at + cut), text),
      ),
      edits(fc.nat(255)).map((all) =>
        all.reduce((now, [at, , byte]) => now.fill(byte, at, at + 1), Buffer.from(text)),
      ),
    )
    .map((content) => Buffer.from(content));
}
