import { parseArgs } from 'node:util';
import { describe, escapeControls } from '../engine.js';
import { describeReceipt } from '../receipts/describe-receipt.js';
import { defaultMaxBytes } from '../receipts/size-limits.js';
import { verifyReceipt } from '../receipts/verify-receipt.js';
import { mapInPieces } from './map-in-pieces.js';
import { describeFile, readKeyFile, readReceiptFile } from './read-files.js';

const usage = `Usage: stepup-verifier receipt FILE --jwks FILE [options]

Checks a receipt offline, and says what the device signed and what is only the operator's word.

  FILE              The receipt: a compact JWS, or the whole reply of GET /receipts/{id}. "-" is standard input.
  --jwks FILE       The verifier's public keys, as saved from GET /.well-known/jwks.json.
  --rp-id DOMAIN    The domain that a passkey must have signed for.
  --origin URL      The origin of a page that may have prompted for a passkey. It can be repeated.
  --top-origin URL  The origin of a site that may have shown that page in a frame. It can be repeated.
  --max-bytes N     The size of the largest receipt to read. Default ${defaultMaxBytes}.
  --json            Prints the result as JSON.

Exits with 0 where the receipt holds, 1 where it does not, and 2 where it could not be checked.`;

const flags = {
  jwks: { type: 'string' },
  // This is a list so that a repeat can be refused. Otherwise parseArgs silently keeps the last.
  'rp-id': { type: 'string', multiple: true },
  origin: { type: 'string', multiple: true },
  'top-origin': { type: 'string', multiple: true },
  'max-bytes': { type: 'string' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const flagsByOption: Readonly<Record<string, string>> = {
  rpId: '--rp-id',
  origins: '--origin',
  topOrigins: '--top-origin',
};

const replaceOptionsWithFlags = (message: string) =>
  message.replace(/options\.(\w+)(\[\d+\])?/g, (path, option) => flagsByOption[option] ?? path);

function parseMaxBytes(text = String(defaultMaxBytes)): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new Error(`--max-bytes: found ${describe(text)}; expected a whole number from 1 to 999999999.`);
}

/** Resolves the exit code, and rejects where the receipt could not be checked. */
async function checkReceipt(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: flags });
  const [command, file, ...rest] = positionals;
  if (values.help) {
    console.log(usage);
    return 0;
  }
  if (command !== 'receipt' || file === undefined || values.jwks === undefined || rest.length > 0) {
    console.error(usage);
    return 2;
  }
  if (file === '-' && values.jwks === '-')
    throw new Error('Only one of the two files can be standard input.');
  const [rpId, secondRpId] = values['rp-id'] ?? [];
  if (secondRpId !== undefined) throw new Error('--rp-id: expected one domain, and found several.');
  const maxBytes = parseMaxBytes(values['max-bytes']);
  const options = { rpId, origins: values.origin, topOrigins: values['top-origin'], maxBytes };

  const receipt = await readReceiptFile(file, maxBytes);
  const jwks = (await readKeyFile(values.jwks)) as { keys: object[] };
  const result = await verifyReceipt(receipt, jwks, options);
  if (!result.ok && result.detail === 'invalid-options')
    throw new Error(replaceOptionsWithFlags(result.message));
  if (!result.ok && result.reason === 'invalid-keys')
    throw new Error(`${describeFile(values.jwks)}: ${result.message}`);
  if (values.json) console.log(mapInPieces(JSON.stringify(result), escapeControls));
  else if (result.ok) console.log(describeReceipt(result, options));
  else console.log(`NOT VALID (${result.reason}): ${result.message}`);
  return result.ok ? 0 : 1;
}

/** Runs `stepup-verifier receipt`, and resolves the exit code. */
export const runReceiptCommand = (args: string[]): Promise<number> =>
  checkReceipt(args).catch((error) => {
    console.error(escapeControls(error.message));
    return 2;
  });
