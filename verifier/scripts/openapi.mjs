// Joins each feature's part of the OpenAPI description. Run as a program, it writes openapi.json.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const source = new URL('../src/', import.meta.url);
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

function merge(whole, part, path = '') {
  for (const [key, value] of Object.entries(part)) {
    if (!(key in whole)) whole[key] = value;
    else if (isObject(whole[key]) && isObject(value)) merge(whole[key], value, `${path}/${key}`);
    else throw new Error(`Two parts of the OpenAPI description give ${path}/${key}.`);
  }
  return whole;
}

export const openapi = [...new Set(['http', 'requests', ...readdirSync(source).sort()])]
  .map((folder) => new URL(`${folder}/openapi.json`, source))
  .filter((file) => existsSync(file))
  .reduce((whole, file) => merge(whole, JSON.parse(readFileSync(file, 'utf8'))), {});

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL('../openapi.json', import.meta.url), `${JSON.stringify(openapi, null, 2)}\n`);
