import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTemplate, templateFormat } from '../../src/face/template.js';
import { dataFile, descriptor } from './host.js';
import { releasedSqlite } from './restore.js';
import { storedSuite } from './stored.js';

storedSuite(releasedSqlite);

test('the reference provider reads the template that the release wrote', () => {
  expect(templateFormat).toBe('stepup-face-1');
  expect(readTemplate(readFileSync(dataFile('template.bin')))).toEqual(descriptor);
});

test('the data is as the release wrote it', () => {
  const hash = createHash('sha256');
  for (const name of readdirSync(dataFile('')).sort()) {
    const bytes = readFileSync(dataFile(name));
    // A formatter may lay JSON out anew.
    hash.update(name.endsWith('.json') ? JSON.stringify(JSON.parse(`${bytes}`)) : bytes);
  }
  expect(hash.digest('hex')).toBe('0fa9735cb73d0f4781f2f18b793638f0f74aa693ae8b907498a8f57c725929ab');
});
