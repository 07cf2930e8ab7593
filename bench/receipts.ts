// Compares the CPU and memory that the receipt command spends on hostile files with an ordinary receipt of the same
// size.
import { spawnSync } from 'node:child_process';
import { generateKeyPairSync, sign } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { statementOf } from 'stepup-verifier';
import { report } from './support/report.js';

// One key signs as both the operator and the device, which a dishonest operator can do.
const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const jwk = { ...publicKey.export({ format: 'jwk' }), kid: 'key' };
const time = new Date().toISOString();
const button = { label: 'Pay', action: 'PAY', authlevel: 0 } as const;

const encode = (text: string) => Buffer.from(text).toString('base64url');
const repeat = (part: string, length: number) => part.repeat(Math.floor(length / part.length));

function signJws(payload: string, header = '{"alg":"ES256","kid":"key"}'): string {
  const signed = `${encode(header)}.${encode(payload)}`;
  const signature = sign('sha256', Buffer.from(signed), { key: privateKey, dsaEncoding: 'ieee-p1363' });
  return `${signed}.${signature.toString('base64url')}`;
}

/** Builds messages in 200 languages that together repeat one character `length` times, within a request's limits. */
function buildMessages(character: string, length: number) {
  const perLanguage = length / 200;
  const text = repeat(character, Math.min(20_000, perLanguage / 2));
  const captions = Array.from({ length: Math.floor((perLanguage - 2 * text.length) / 1010) }, (_, index) => [
    `b${index}`,
    repeat(character, 1000),
  ]);
  return Array(200).fill({ lng: 'en', subject: text, message: text, label: Object.fromEntries(captions) });
}

const buildStatement = (messages: ReturnType<typeof buildMessages>) =>
  statementOf({ id: 'id', messages, actions: [button] }, button, 'answer:1');

function buildReceipt(msg: unknown, statement?: string): string {
  const device = statement && {
    credential_id: 'id',
    kind: 'software-key',
    public_key: publicKey.export({ format: 'der', type: 'spki' }).toString('base64'),
    enrolled_at: time,
    statement,
    signature: sign('sha256', Buffer.from(statement), privateKey).toString('base64'),
  };
  const ids = { notification_uuid: 'id', msg_id: 'id', enterprise_id: 'bank', user_id: 'ann' };
  const proof = { proof_type: 'none', is_ds_verified: Boolean(device), number_matched: false };
  return signJws(
    JSON.stringify({
      format: 'stepup-receipt-1',
      iat: 0,
      request: { ...ids, created_at: time, expires_at: time, msg, actions: [button] },
      answer: { action: 'PAY', authlevel: 0, answered_at: time, ...proof },
      evidence: { device: device ?? null, refused_tries: [], refused_count: 0 },
    }),
  );
}

function buildSigned(character: string, length: number): string {
  const messages = buildMessages(character, length);
  return buildReceipt(messages, buildStatement(messages));
}

const buildKeys = (count: number, length: number) =>
  `{${Array.from({ length: count }, (_, index) => `"${String(index).padStart(length, 'a')}":0`)}}`;

interface Case {
  /** Builds a file whose payload has about this many bytes. */
  readonly receipt: (bytes: number) => string;
  readonly keys?: readonly object[];
  readonly flags?: readonly string[];
  /** What the command must print, so that a case cannot end earlier than it is meant to. */
  readonly expects: string;
}

const ordinary: Case = { receipt: (bytes) => buildSigned('a', bytes / 2), expects: 'Valid:' };
const unsignedEscapes = (bytes: number) => buildReceipt(buildMessages('\x7f', bytes));

const hostile: Record<string, Case> = {
  'escapes, signed': { receipt: (bytes) => buildSigned('\x7f', bytes / 8), expects: 'Valid:' },
  'escapes, unsigned': { receipt: unsignedEscapes, expects: 'Valid as' },
  'escapes, unsigned, as JSON': { receipt: unsignedEscapes, flags: ['--json'], expects: '{"ok":true' },
  'escapes that the statement lacks': {
    receipt: (bytes) => buildReceipt(buildMessages('\x7f', bytes), buildStatement([])),
    expects: 'statement-mismatch',
  },
  'empty messages': { receipt: () => buildReceipt(Array(49_000).fill({})), expects: 'see request.msg' },
  'empty objects': { receipt: (bytes) => signJws(`[${repeat('{},', bytes)}0]`), expects: 'values' },
  'open brackets': { receipt: (bytes) => signJws(repeat('[', bytes)), expects: 'values' },
  'many keys': { receipt: (bytes) => signJws(buildKeys(99_000, bytes / 99_000 - 5)), expects: 'see format' },
  'long keys': { receipt: (bytes) => signJws(buildKeys(100, bytes / 100)), expects: 'see format' },
  'many long keys': { receipt: (bytes) => signJws(buildKeys(bytes / 16_405, 16_400)), expects: 'long keys' },
  'a large header': { receipt: (bytes) => signJws('', `[${repeat('{},', bytes)}0]`), expects: 'compact JWS' },
  dots: { receipt: (bytes) => repeat('.', bytes), expects: 'compact JWS' },
  'white space': { receipt: (bytes) => repeat('a ', bytes), expects: 'compact JWS' },
  'damaged keys with one id': { ...ordinary, keys: Array(10_000).fill({ kid: 'key' }), expects: 'keys[0]' },
  'a key with many operations': {
    ...ordinary,
    keys: [{ ...jwk, key_ops: [...Array.from({ length: 99_000 }, (_, index) => `${index}`), 'verify'] }],
  },
};

const folder = mkdtempSync(join(tmpdir(), 'stepup-'));
const [receiptFile, keyFile] = [join(folder, 'receipt.jws'), join(folder, 'jwks.json')];

// Each case runs in its own process, because peak memory cannot be reset. The script reads the peak from /proc,
// because `resourceUsage` would start from this process's peak.
const command = new URL('../verifier/dist/verifier/src/cli/receipt-command.js', import.meta.url);
const childScript = `
  import { readFileSync, writeSync } from 'node:fs';
  import { runReceiptCommand } from '${command}';
  const peakMb = () => /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] / 1024;
  const [start, idleMb] = [process.cpuUsage(), peakMb()];
  await runReceiptCommand(process.argv.slice(1));
  const { user, system } = process.cpuUsage(start);
  writeSync(3, JSON.stringify({ ms: (user + system) / 1000, mb: peakMb() - idleMb }));`;

function measure(
  { receipt, keys = [jwk], flags = [], expects }: Case,
  bytes: number,
): { ms: number; mb: number } {
  writeFileSync(receiptFile, receipt(bytes));
  writeFileSync(keyFile, JSON.stringify({ keys }));
  const { stdout, stderr, output } = spawnSync(
    process.execPath,
    ['--input-type=module', '-e', childScript, 'receipt', receiptFile, '--jwks', keyFile, ...flags],
    { stdio: ['ignore', 'pipe', 'pipe', 'pipe'], maxBuffer: 2 ** 30 },
  );
  const printed = `${stderr}${stdout.subarray(0, 300)}`;
  if (!printed.includes(expects))
    throw new Error(`Expected "${expects}", and the command printed: ${printed}`);
  return JSON.parse(String(output[3]));
}

try {
  for (const mebibytes of [4, 32]) {
    // base64url adds a third, and the rest of a receipt needs a little room.
    const bytes = Math.floor(mebibytes * 2 ** 20 * 0.73);
    const baseline = measure(ordinary, bytes);
    console.log(
      `An ordinary receipt of ${mebibytes} MiB: ${baseline.ms.toFixed(0)} ms of CPU, ${baseline.mb.toFixed(0)} MB`,
    );
    for (const [name, testCase] of Object.entries(hostile)) {
      const { ms, mb } = measure(testCase, bytes);
      const ratio = Math.max(ms / baseline.ms, mb / baseline.mb);
      if (!report(`${name} (${ms.toFixed(0)} ms, ${mb.toFixed(0)} MB)`, ratio, 'times', 10))
        process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
