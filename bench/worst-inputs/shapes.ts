/** Makes text of up to `size` bytes. */
export type Shape = (size: number) => string;

const fill = (unit: string, size: number) => unit.repeat(Math.floor(size / Buffer.byteLength(unit)));
const text =
  (unit: string, end = ''): Shape =>
  (size) =>
    `"${fill(unit, size - 4)}${end}"`;
const list =
  (item: string, most = Infinity): Shape =>
  (size) =>
    `[${fill(`${item},`, Math.min(size - 20, most * (item.length + 1)))}${item}]`;
const keys =
  (most: number): Shape =>
  (size) =>
    `{${Array.from({ length: Math.min(most, size / 10 - 1) }, (_, index) => `"k${index.toString(36)}":0`).join()}}`;
const nested = (size: number) => fill('[', size / 2) + fill(']', size / 2);
/** WebAuthn carries JSON and CBOR inside base64. */
const inBase64 =
  (make: (size: number) => string | Buffer, most = Infinity): Shape =>
  (size) =>
    `"${Buffer.from(make(Math.floor(Math.min(size, most) * 0.74))).toString('base64url')}"`;
const cborList = (size: number) => {
  const bytes = Buffer.alloc(size, 0xa0);
  bytes.writeUInt32BE(size - 5, bytes.writeUInt8(0x9a));
  return bytes;
};

/** JSON that is costly for its size. A count stops just under a limit, where a refusal would be cheap. */
export const shapes = {
  letters: text('AAAA'),
  'line breaks': text('\\n', '!'),
  'wrapped base64': text('A\\n'),
  spaces: text(' ', '!'),
  escapes: text('\\u00e9\\"'),
  'combining marks': text('\u0301\u0316'),
  'direction marks': text('\u202e\u2066'),
  digits: (size) => fill('9', size),
  'white space': (size) => `${fill('\n', size - 1)}0`,
  'a false length': () => '{"length":200000000}',
  'deep lists': nested,
  'empty objects': list('{}'),
  '990 empty objects': list('{}', 990),
  numbers: list('0'),
  '8,000 fractions': list('1.2345678901234567e-300', 8000),
  '8,000 texts': list('"AAAA"', 8000),
  keys: keys(Infinity),
  '990 keys': keys(990),
  'deep lists in base64': inBase64(nested),
  'empty CBOR maps': inBase64(cborList),
  '16 KiB of empty CBOR maps': inBase64(cborList, 16_384),
} satisfies Record<string, Shape>;

/** For a URL or a header. */
export const urlShapes: Record<string, Shape> = {
  'broken escapes': (size) => fill('%E0a', size),
  escapes: (size) => fill('%CC%81', size),
  parameters: (size) => fill('a&', size),
  spaces: (size) => `${fill(' ', size / 3)}!`,
  digits: (size) => fill('9', size),
};
