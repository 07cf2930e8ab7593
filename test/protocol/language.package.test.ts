import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { runOnHermes } from '../support/hermes.js';
import cases from './language-cases.json' with { type: 'json' };

const program = `
  import { localize } from './src/protocol/localize.ts';
  const message = 'Orla\\u202e 9100';
  print(JSON.stringify(${JSON.stringify(cases)}.map(([wanted, offered]) => {
    const messages = offered.map((lng) => ({ lng, subject: '', message, label: {} }));
    const shown = localize({ messages, actions: [] }, wanted);
    return [shown.language, shown.message];
  })));`;

test('Hermes chooses the same languages, and shows the same text', () => {
  const [{ text }] = buildSync({
    stdin: { contents: program, resolveDir: '.' },
    bundle: true,
    write: false,
  }).outputFiles;
  expect(JSON.parse(runOnHermes(text))).toEqual(cases.map(([, , chosen]) => [chosen, 'Orla 9100']));
});
