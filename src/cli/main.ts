#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { escapeControls } from '../protocol/describe.js';
import { UsageError } from './usage-error.js';

const help = `Usage: stepup <command> [options]

  check FILE  validate a generateRVN request, and show what each button demands
  inspect     serve the inspector, which shows the charts live and simulates them

  -h, --help  print this text, or after a command its options
  --version   print the version`;

/** Each command is loaded when it is called, and resolves its exit code. */
const commands = new Map<string, () => Promise<(args: string[]) => Promise<number>>>([
  ['check', async () => (await import('./check.js')).check],
  ['inspect', async () => (await import('./inspect.js')).inspect],
]);

async function run([name, ...args]: string[]): Promise<number> {
  if (name === '--help' || name === '-h' || name === 'help') {
    console.log(help);
    return 0;
  }
  if (name === '--version') {
    console.log(JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')).version);
    return 0;
  }
  const load = commands.get(name ?? '');
  if (load) return (await load())(args);
  const found = name === undefined ? 'none' : JSON.stringify(name);
  throw new UsageError(`Expected a command (${[...commands.keys()].join(' or ')}); found ${found}.`);
}

try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  if (!(error instanceof UsageError || code?.startsWith('ERR_PARSE_ARGS'))) throw error;
  console.error(`stepup: ${escapeControls(message)}\nSee "stepup --help".`);
  process.exitCode = 2;
}
