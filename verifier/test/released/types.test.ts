import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../../test/support/compile.js';

test('a program that was written against the released types still compiles', () => {
  expect(compile({ 'program.ts': readFileSync(new URL('program.ts', import.meta.url), 'utf8') })).toBe('');
});
