import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { transformAsync } from '@babel/core';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import cases from './language-cases.json' with { type: 'json' };

const program = `
  import { localize } from './src/protocol/localize.ts';
  const message = 'Orla\\u202e 9100';
  print(JSON.stringify(${JSON.stringify(cases)}.map(([wanted, offered]) => {
    const messages = offered.map((lng) => ({ lng, subject: '', message, label: {} }));
    const shown = localize({ messages, actions: [] }, wanted);
    return [shown.language, shown.message];
  })));`;

test('Hermes chooses the same languages, and shows the same text', async () => {
  const [{ text }] = buildSync({
    stdin: { contents: program, resolveDir: '.' },
    bundle: true,
    write: false,
  }).outputFiles;
  const { code } = await transformAsync(text, {
    presets: ['@babel/preset-env'],
    configFile: false,
    sourceType: 'script',
  });
  const folder = mkdtempSync(join(tmpdir(), 'stepup-hermes-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'program.js'), code);
  const build = { linux: 'linux64-bin', darwin: 'osx-bin', win32: 'win64-bin' }[process.platform];
  const output = execFileSync(`node_modules/hermes-engine-cli/${build}/hermes`, [
    '-w',
    join(folder, 'program.js'),
  ]);
  expect(JSON.parse(output)).toEqual(cases.map(([, , chosen]) => [chosen, 'Orla 9100']));
});
