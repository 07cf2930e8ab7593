// Packs the engine of this checkout and installs it as a user would. It is not in the lock file, because its
// checksum changes with every build.
import { execSync } from 'node:child_process';
import { rmSync } from 'node:fs';

const packed = execSync('npm pack ../.. --ignore-scripts --silent', { encoding: 'utf8' });
const tarball = packed.trim().split('\n').at(-1);
try {
  execSync(`npm install ./${tarball} --no-save --prefer-offline --no-audit --no-fund`, { stdio: 'inherit' });
} finally {
  rmSync(tarball);
}
