import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createProject, pack } from './installing.js';

// What it takes to follow a page of the docs as its reader would.

/** The page's code blocks in one language, in order. */
export const blocksOf = (page, language) =>
  [...page.matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter(([, name]) => name === language)
    .map(([, , code]) => code);

/** An empty folder, and a shell in it for which `/path/to/clone` is a clone with these packages packed. */
export function emptyFolder(packages) {
  const project = createProject();
  rmSync(join(project.folder, 'package.json'));
  const clone = mkdtempSync(join(tmpdir(), 'stepup-clone-'));
  symlinkSync(resolve('examples'), join(clone, 'examples'));
  for (const folder of packages) pack(folder, clone);
  const quickly = 'export npm_config_prefer_offline=true npm_config_audit=false npm_config_fund=false';
  return {
    folder: project.folder,
    shell: (lines) => project.run('sh', ['-ec', `${quickly}\n${lines.replaceAll('/path/to/clone', clone)}`]),
    remove() {
      project.remove();
      rmSync(clone, { recursive: true });
    },
  };
}

/** Leaves a command running until the test ends, as in a terminal of its own. It sees no variable but PATH and `env`. */
export function startCommand(command, cwd, env = {}) {
  const child = spawn('sh', ['-c', `exec ${command}`], { cwd, env: { PATH: process.env.PATH, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const ended = once(child, 'close').then(([code]) => ({ code, output }));
  const kill = (signal) => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => kill('SIGKILL'));
  return {
    ended,
    kill,
    async prints(pattern) {
      await expect.poll(() => output, { timeout: 30_000 }).toMatch(pattern);
      return pattern.exec(output);
    },
  };
}
