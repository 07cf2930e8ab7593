import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The global setup of the package tests. It gives them a folder in which to share tarballs for one run. */
export function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), 'stepup-tarballs-'));
  project.provide('tarballFolder', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
