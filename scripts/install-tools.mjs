// Installs one folder of tools/, unless it is installed and its package files have not changed since.
// Usage: node scripts/install-tools.mjs FOLDER
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const tools = fileURLToPath(new URL('../tools', import.meta.url));
const names = readdirSync(tools);
const name = process.argv[2];
if (!names.includes(name)) {
  console.error(`Usage: node scripts/install-tools.mjs ${names.join('|')}`);
  process.exit(2);
}

const folder = join(tools, name);
const read = (file) => readFileSync(join(folder, file), 'utf8');
const wanted = read('package.json') + read('package-lock.json');
const record = 'node_modules/.installed-from';

if (!existsSync(join(folder, record)) || read(record) !== wanted) {
  console.log(`Installing tools/${name}.`);
  execSync('npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund', {
    cwd: folder,
    stdio: 'inherit',
  });
  writeFileSync(join(folder, record), wanted);
}
