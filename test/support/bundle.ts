import { createHash } from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const folder = fileURLToPath(new URL('../../reports/bundles/', import.meta.url));
const made = new Map();

/**
 * Compiles the program at the URL `entry` to one file for plain Node, and returns its path. Such a child process
 * starts in half the time that it takes under tsx. Packages stay outside, so it runs the built ones.
 */
export function bundled(entry) {
  if (made.has(entry.href)) return made.get(entry.href);
  const [{ text }] = buildSync({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    define: { 'import.meta.url': JSON.stringify(entry.href) },
    write: false,
  }).outputFiles;
  const path = `${folder}${createHash('sha256').update(entry.href).digest('hex').slice(0, 16)}.mjs`;
  mkdirSync(folder, { recursive: true });
  // Renamed into place, because another test file may be starting the same program.
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
  made.set(entry.href, path);
  return path;
}
