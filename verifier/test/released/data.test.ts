import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTemplate, templateFormat } from '../../src/face-provider/template.js';
import { dataFile, descriptor } from './host.js';
import { releases } from './load-release.js';

test('the reference provider reads the template that the release wrote', () => {
  expect(templateFormat).toBe('stepup-face-1');
  expect(readTemplate(readFileSync(dataFile('template.bin')))).toEqual(descriptor);
});

test('the data is as the releases wrote it', () => {
  const lines = releases.flatMap((release) =>
    readdirSync(dataFile('', release)).map((name) => {
      const hash = createHash('sha256').update(readFileSync(dataFile(name, release)));
      return `${hash.digest('hex')}  ${release}/${name}`;
    }),
  );
  const sums = readFileSync(new URL('data/SHA256SUMS', import.meta.url), 'utf8');
  expect(lines.sort()).toEqual(sums.trim().split('\n').sort());
});
