#!/usr/bin/env node
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { decode, printable } from '../engine.js';
import { describeReceipt } from '../receipts/describe-receipt.js';
import { verifyReceipt } from '../receipts/verify-receipt.js';

const usage = `Usage: stepup-verifier receipt FILE --jwks FILE [--json]

Checks a receipt offline, and says who approved what, when and how.

  FILE         The receipt: a compact JWS, or the whole reply of GET /receipts/{id}. "-" is standard input.
  --jwks FILE  The verifier's public keys, as saved from GET /.well-known/jwks.json.
  --json       Prints the result as JSON.

Exits with 0 where the receipt holds, 1 where it does not, and 2 where it could not be checked.`;

async function readText(path: string): Promise<string> {
  const bytes = await (path === '-' ? buffer(process.stdin) : readFile(path)).catch(({ code }) => {
    throw new Error(`Cannot read ${path} (${code}).`);
  });
  const decoded = decode(bytes);
  if (!decoded.ok) throw new Error(`${path}: ${decoded.fault.message}`);
  return decoded.text.trim();
}

function parse(text: string, path: string) {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`${path}: expected JSON.`);
  }
}

async function readReceipt(path: string): Promise<string> {
  const text = await readText(path);
  const found = /^["{]/.test(text) ? parse(text, path) : text;
  const receipt: unknown = typeof found === 'string' ? found : found.receipt;
  if (typeof receipt !== 'string' || receipt === '')
    throw new Error(`${path}: expected a compact JWS, or JSON with one as "receipt".`);
  // Mail programs break long lines, and a JWS has no white space of its own.
  return receipt.replace(/\s+/g, '');
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { jwks: { type: 'string' }, json: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } },
  });
  const [command, file, ...rest] = positionals;
  if (
    values.help ||
    command !== 'receipt' ||
    file === undefined ||
    values.jwks === undefined ||
    rest.length > 0
  ) {
    (values.help ? console.log : console.error)(usage);
    return values.help ? 0 : 2;
  }
  const result = await verifyReceipt(
    await readReceipt(file),
    parse(await readText(values.jwks), values.jwks),
  );
  if (!result.ok && result.reason === 'invalid-keys') throw new Error(`${values.jwks}: ${result.message}`);
  if (values.json) console.log(printable(JSON.stringify(result)));
  else console.log(result.ok ? describeReceipt(result) : `NOT VALID (${result.reason}): ${result.message}`);
  return result.ok ? 0 : 1;
}

main()
  .catch((error) => {
    console.error(printable(error.message));
    return 2;
  })
  .then((code) => {
    process.exitCode = code;
  });
