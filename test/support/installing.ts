import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { inject } from 'vitest';

// What `npm run` sets would make a child npm act on this checkout, and not as a user's would.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  ),
);

function runIn(cwd, command, args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: { ...env, NO_COLOR: '1' },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error ?? ''}${stdout}${stderr}`);
  return { stdout: stdout.trim(), all: (stdout + stderr).trim() };
}

/**
 * Puts the tarball of a package of this checkout in `destination`, and returns its path. Each package is packed once in
 * a run, because npm 10 builds it again whenever it packs.
 */
export function pack(folder, destination) {
  const shared = join(inject('tarballFolder'), resolve(folder).replace(/\W/g, '-'));
  mkdirSync(shared, { recursive: true });
  if (readdirSync(shared).length === 0)
    runIn(folder, 'npm', ['pack', '--ignore-scripts', '--pack-destination', shared]);
  const [name] = readdirSync(shared);
  copyFileSync(join(shared, name), join(destination, name));
  return join(destination, name);
}

/** An empty project outside the checkout. Its commands return what they print, and throw when they fail. */
export function createProject() {
  const folder = mkdtempSync(join(tmpdir(), 'stepup-user-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  const run = (command, args) => runIn(folder, command, args).all;
  return {
    folder,
    run,
    install: (...specs) => run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...specs]),
    node(name, code, flags = []) {
      writeFileSync(join(folder, name), code);
      return run(process.execPath, [...flags, name]);
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
