import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Type-checks files, given by name, as a user's code against the built packages. Returns the compiler's complaints. */
export function compile(files) {
  // Inside the checkout, where the packages' names resolve.
  mkdirSync('reports', { recursive: true });
  const folder = mkdtempSync(resolve('reports/compile-'));
  try {
    const config = {
      extends: '../../tsconfig.json',
      compilerOptions: { noUnusedLocals: false, noUnusedParameters: false },
      include: ['.'],
    };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
    for (const [name, code] of Object.entries(files))
      writeFileSync(join(folder, name), name.endsWith('.d.ts') ? code : `${code}\nexport {};\n`);
    const tsc = resolve('node_modules/typescript/bin/tsc');
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '--pretty', 'false'], {
      cwd: folder,
      encoding: 'utf8',
    });
    return status === 0 ? '' : stdout + stderr || `tsc ended with ${status}`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
