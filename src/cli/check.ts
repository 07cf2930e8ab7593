import { createReadStream } from 'node:fs';
import { parseArgs } from 'node:util';
import type { FileFault, Position } from '../json/file-fault.js';
import type { Action } from '../protocol/actions.js';
import { describe, escapeControls } from '../protocol/describe.js';
import { limits } from '../protocol/limits.js';
import { isMethodName } from '../protocol/method-names.js';
import { type CheckResult, checkDocument } from './check-document.js';
import { UsageError } from './usage-error.js';

const help = `Usage: stepup check [--json] [--methods NAMES] FILE

Validates a generateRVN request, an object with only "actions", or a bare actions
array. Prints what each button will demand, or each fault with its place and code.
Comments and trailing commas are faults, as they would be for a server.

Warns of text that would mislead on a screen: a direction override (text-direction),
half of a character (broken-character), or two buttons that look alike (same-caption).
Lists the first 50 faults or warnings, and counts the rest ("omitted" in JSON).

  FILE             JSON in UTF-8 or UTF-16; - reads standard input
  --json           print { ok, value, warnings? } or { ok, errors }
  --methods NAMES  the verifier's methods, such as pin,strong
  -h, --help       print this text

Exit code: 0 valid (also with warnings), 1 invalid, 2 misuse.`;

const requirementsByLevel = [
  'no authentication',
  'the password (Password), asked again while attempts remain',
  "the app's own check, if it has one",
  'device authentication (DeviceLDA), no fallback',
  'a selfie checked by the server (ServerBiometric), no fallback',
];

/** `stepup check`. Resolves the exit code. */
export async function check(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      json: { type: 'boolean' },
      methods: { type: 'string', multiple: true },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    console.log(help);
    return 0;
  }
  const [file, ...others] = positionals;
  if (file === undefined || others.length > 0) {
    throw new UsageError(`Expected one FILE, or - for standard input; found ${positionals.length}.`);
  }
  const methods = parseMethodNames(values.methods ?? []);
  const bytes = await readInput(file);
  const result = checkDocument(bytes, { methods });
  // Indenting can make deep data a hundred times larger.
  const indent = bytes.length > 256 * 1024 ? 0 : 2;
  const lines = values.json ? JSON.stringify(result, null, indent).split('\n') : formatReport(result);
  console.log(lines.map(escapeControls).join('\n'));
  return result.ok ? 0 : 1;
}

function parseMethodNames(lists: readonly string[]): string[] {
  const names = lists.flatMap((list) => list.split(',')).map((name) => name.trim());
  const invalid = names.find((name) => !isMethodName(name));
  if (invalid === undefined) return names;
  throw new UsageError(
    `--methods: ${describe(invalid)} cannot be a method's name; expected a list such as pin,strong.`,
  );
}

const readErrors: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Stops reading just past the size limit, so that an endless input cannot hang the command. */
async function readInput(file: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limits.json) break;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot read ${file}: ${readErrors[code] ?? message}.`);
  }
  return Buffer.concat(chunks);
}

const pluralize = (length: number, noun: string) => `${length} ${noun}${length === 1 ? '' : 's'}`;

/** Formats two lines for each fault or warning, and one line that counts the omitted ones. */
function formatFindings(
  found: readonly (Position & Pick<FileFault, 'message' | 'errorCode'> & { code: string })[],
  noun: string,
  omitted = 0,
) {
  const lines = found.flatMap(({ line, column, code, errorCode, message }) => [
    `  line ${line}, column ${column}: ${code}${errorCode ? ` (error ${errorCode})` : ''}`,
    `    ${message}`,
  ]);
  return omitted > 0 ? [...lines, `  ${pluralize(omitted, `more ${noun}`)} left out`] : lines;
}

function describeButton({ label, action, authlevel, method, match_number }: Action): string {
  const requirement = method ? `the method ${JSON.stringify(method)}` : requirementsByLevel[authlevel];
  const number = match_number ? '; first the number that the sender shows (number matching)' : '';
  return `  ${JSON.stringify(label)} sends ${JSON.stringify(action)}: level ${authlevel}, ${requirement}${number}`;
}

function formatReport(result: CheckResult): string[] {
  const { omitted = 0 } = result;
  if (!result.ok) {
    return [
      `Invalid: ${pluralize(result.errors.length + omitted, 'fault')}`,
      ...formatFindings(result.errors, 'fault', omitted),
    ];
  }
  const { value, warnings } = result;
  return [
    `Valid: ${pluralize(value.actions.length, 'button')}`,
    ...value.actions.map(describeButton),
    ...(warnings
      ? [pluralize(warnings.length + omitted, 'warning'), ...formatFindings(warnings, 'warning', omitted)]
      : []),
  ];
}
