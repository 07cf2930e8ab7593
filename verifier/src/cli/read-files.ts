import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { decode, parseJson } from '../engine.js';
import { isRecord } from '../receipts/format.js';
import { findJsonExcess } from '../receipts/size-limits.js';
import { mapInPieces } from './map-in-pieces.js';

const maxKeyFileBytes = 4 * 1024 * 1024;

export const describeFile = (path: string) => (path === '-' ? 'standard input' : path);

const fileError = (path: string, message: string) => new Error(`${describeFile(path)}: ${message}`);

/** Resolves undefined for a file over the limit. A pipe has no size, so the bytes are also counted as they arrive. */
async function readBytes(path: string, maxBytes: number): Promise<Buffer | undefined> {
  if (path !== '-' && (await stat(path)).size > maxBytes) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readText(path: string, maxBytes: number, tooLargeMessage: string): Promise<string> {
  const bytes = await readBytes(path, maxBytes).catch(({ code }) => {
    throw new Error(`Cannot read ${describeFile(path)} (${code}).`);
  });
  if (!bytes) throw fileError(path, tooLargeMessage);
  const decoded = decode(bytes);
  if (!decoded.ok) throw fileError(path, decoded.fault.message);
  const text = decoded.text.trim();
  if (text === '') throw fileError(path, 'it is empty.');
  return text;
}

/** Finding the line and column takes a slower parser, which is not worth running on a huge file. */
function locateSyntaxError(text: string): string {
  const parsed = text.length <= maxKeyFileBytes ? parseJson(text) : undefined;
  return parsed?.ok === false ? ` See line ${parsed.fault.line}, column ${parsed.fault.column}.` : '';
}

function parseJsonFile(text: string, path: string): unknown {
  const excess = findJsonExcess(text);
  if (excess) throw fileError(path, `the JSON has ${excess}, which is too many.`);
  try {
    return JSON.parse(text);
  } catch {
    throw fileError(path, `expected JSON.${locateSyntaxError(text)}`);
  }
}

/** Reads a compact JWS: bare, as a JSON string, or in the reply of `GET /receipts/{id}`. */
export async function readReceiptFile(path: string, maxBytes: number): Promise<string> {
  const tooLarge = `the receipt is over the limit of ${maxBytes} bytes, which --max-bytes sets.`;
  // UTF-16 doubles a file's size, and line breaks add a little.
  const text = await readText(path, 2.25 * maxBytes + 1024, tooLarge);
  const found = /^["{]/.test(text) ? parseJsonFile(text, path) : text;
  if (isRecord(found) && typeof found.error_message === 'string') {
    const refusal = found.error_message.slice(0, 300);
    throw fileError(path, `this is the verifier's refusal, not a receipt: ${refusal}`);
  }
  const receipt = isRecord(found) ? found.receipt : found;
  if (typeof receipt !== 'string' || receipt === '')
    throw fileError(path, 'expected a compact JWS, or JSON with one as "receipt".');
  // Mail programs break long lines, and a JWS has no white space of its own.
  const jws = mapInPieces(receipt, (piece) => piece.split(/\s+/).join(''));
  if (jws.length > maxBytes) throw fileError(path, tooLarge);
  return jws;
}

export async function readKeyFile(path: string): Promise<unknown> {
  const tooLarge = `the key set is over the limit of ${maxKeyFileBytes} bytes.`;
  return parseJsonFile(await readText(path, maxKeyFileBytes, tooLarge), path);
}
