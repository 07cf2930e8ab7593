import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { optionsWith } from './start.js';

const page = readFileSync(new URL('../../docs/mounting.md', import.meta.url), 'utf8');
const imported = new Map();

/** Imports the first code example under a heading of mounting.md, as it is written there. */
export async function importExample(heading) {
  if (imported.has(heading)) return imported.get(heading);
  const [, code] = /```ts\n(.*?)```/s.exec(page.slice(page.indexOf(`## ${heading}\n`)));
  mkdirSync('reports', { recursive: true });
  const folder = mkdtempSync(resolve('reports/mounting-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(`${folder}/example.ts`, code);
  imported.set(heading, await import(`${folder}/example.ts`));
  return imported.get(heading);
}

/** Mounts a verifier on `app` with that example, until the test ends. */
export async function mountExample(heading, app, options = {}) {
  const { mountStepUp } = await importExample(heading);
  const verifier = await mountStepUp(app, optionsWith({ log() {}, ...options }));
  onTestFinished(verifier.close);
  return verifier;
}
