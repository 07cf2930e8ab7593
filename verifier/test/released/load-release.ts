import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { dataFile, readData } from './host.js';

/** The commits that were released, oldest first. Where a function takes one, `today` is this tree. */
export const releases = ['97be511', '7a8652c'];

// Inside the checkout, where the libraries resolve.
const cache = fileURLToPath(new URL('../../../reports/releases/', import.meta.url));

/** Returns the folder that holds a release's frozen code. */
function unpack(release) {
  const packed = readFileSync(dataFile('code.json.gz', release));
  const folder = join(cache, `${release}-${createHash('sha256').update(packed).digest('hex').slice(0, 8)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  for (const [name, text] of Object.entries(JSON.parse(`${gunzipSync(packed)}`)))
    writeFileSync(join(draft, name), text);
  try {
    renameSync(draft, folder);
  } catch (error) {
    // Another test file may have unpacked it meanwhile.
    if (!existsSync(folder)) throw error;
    rmSync(draft, { recursive: true });
  }
  return folder;
}

/** Imports an entry, such as `stepup-engine/relid`, as that release had it. */
export function importEntry(release, entry) {
  if (release === 'today') return import(entry);
  return import(pathToFileURL(join(unpack(release), `${entry.replaceAll('/', '.')}.mjs`)).href);
}

const usualEntries = [
  'stepup-engine',
  'stepup-engine/adapters/http',
  'stepup-engine/adapters/expo-camera',
  'stepup-engine/adapters/liveness-session',
  'stepup-verifier',
  'stepup-verifier/client',
];

/** The exports of the usual entries that the release has: `createStepUp`, `createVerifier` and so on. */
export async function loadRelease(release) {
  const has = (entry) => release === 'today' || entry in readData('exports.json', release);
  const modules = await Promise.all(usualEntries.filter(has).map((entry) => importEntry(release, entry)));
  return Object.assign({}, ...modules);
}
