/** Makes text of up to `size` bytes. */
export type Shape = (size: number) => string;

const fill = (unit: string, size: number) => unit.repeat(Math.floor(size / Buffer.byteLength(unit)));
const textShape =
  (unit: string, end = ''): Shape =>
  (size) =>
    `"${fill(unit, size - 4)}${end}"`;
const listShape =
  (item: string, max = Infinity): Shape =>
  (size) =>
    `[${fill(`${item},`, Math.min(size - 20, max * (item.length + 1)))}${item}]`;
const keysShape =
  (max: number): Shape =>
  (size) =>
    `{${Array.from({ length: Math.min(max, size / 10 - 1) }, (_, index) => `"k${index.toString(36)}":0`).join()}}`;
const nestLists = (size: number) => fill('[', size / 2) + fill(']', size / 2);
/** WebAuthn carries JSON and CBOR inside base64. */
const base64Shape =
  (make: (size: number) => string | Buffer, max = Infinity): Shape =>
  (size) =>
    `"${Buffer.from(make(Math.floor(Math.min(size, max) * 0.74))).toString('base64url')}"`;
const buildCborList = (size: number) => {
  const bytes = Buffer.alloc(size, 0xa0);
  bytes.writeUInt32BE(size - 5, bytes.writeUInt8(0x9a));
  return bytes;
};

/**
 * Each shape is JSON that is costly for its size. Counts stop just under the verifier's limits, because input over
 * a limit is refused cheaply.
 */
export const shapes = {
  letters: textShape('AAAA'),
  'line breaks': textShape('\\n', '!'),
  'wrapped base64': textShape('A\\n'),
  spaces: textShape(' ', '!'),
  escapes: textShape('\\u00e9\\"'),
  'combining marks': textShape('\u0301\u0316'),
  'direction marks': textShape('\u202e\u2066'),
  digits: (size) => fill('9', size),
  'white space': (size) => `${fill('\n', size - 1)}0`,
  'a false length': () => '{"length":200000000}',
  'deep lists': nestLists,
  'empty objects': listShape('{}'),
  '990 empty objects': listShape('{}', 990),
  numbers: listShape('0'),
  '8,000 fractions': listShape('1.2345678901234567e-300', 8000),
  '8,000 texts': listShape('"AAAA"', 8000),
  keys: keysShape(Infinity),
  '990 keys': keysShape(990),
  'deep lists in base64': base64Shape(nestLists),
  'empty CBOR maps': base64Shape(buildCborList),
  '16 KiB of empty CBOR maps': base64Shape(buildCborList, 16_384),
} satisfies Record<string, Shape>;

/** These shapes go in a URL or a header. */
export const urlShapes: Record<string, Shape> = {
  'broken escapes': (size) => fill('%E0a', size),
  escapes: (size) => fill('%CC%81', size),
  parameters: (size) => fill('a&', size),
  spaces: (size) => `${fill(' ', size / 3)}!`,
  digits: (size) => fill('9', size),
};
