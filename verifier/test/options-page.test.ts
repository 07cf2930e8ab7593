import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as z from 'zod';
import { methodSchemas } from '../src/methods/options.js';
import { optionsSchema } from '../src/options.js';

const page = readFileSync(new URL('../docs/options.md', import.meta.url), 'utf8');
const units = { seconds: 1000, minutes: 60_000, hours: 3_600_000, KiB: 1024, MiB: 1024 ** 2 };

/** Reads a default as the page writes it, such as "none", "`false`", "1,200" or "1, 5 seconds; 1 minutes". */
function parseDefault(text) {
  if (!/^\d/.test(text)) return text === '`false`' ? false : text.replaceAll('`', '');
  const values = text.split('; ').flatMap((group) => {
    const [, numbers, unit] = /^(.*\d) ?(\w*)$/.exec(group);
    return numbers.split(', ').map((number) => Number(number.replaceAll(',', '')) * (unit ? units[unit] : 1));
  });
  return values.length === 1 ? values[0] : values;
}

/** Lists `[name, default]` for every option in an object's schema, at any depth. */
function listDefaults({ shape }, prefix = '') {
  return Object.entries(shape).flatMap(([key, schema]) => {
    if (key === 'methods')
      return Object.values(methodSchemas).flatMap((kind) => listDefaults(kind, 'methods.NAME.'));
    const inner = schema.def.innerType ?? schema;
    if (inner instanceof z.ZodObject) return listDefaults(inner, `${prefix}${key}.`);
    const { success, data = '' } = schema.safeParse(undefined);
    if (!success) return [[prefix + key, 'required']];
    return [[prefix + key, data === '' ? 'none' : data]];
  });
}

test('options.md lists every option of createVerifier with its default, and no other', () => {
  vi.stubEnv('DATABASE_URL', '');
  onTestFinished(vi.unstubAllEnvs);
  const stated = [...page.matchAll(/`([\w.]+)` \(([^)]+)\)/g)].map(([, name, text]) => [
    name,
    parseDefault(text),
  ]);
  expect(Object.fromEntries(stated)).toEqual(Object.fromEntries(listDefaults(optionsSchema)));
});
