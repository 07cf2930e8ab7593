import { createRequire } from 'node:module';
import { FaceError } from '../error.js';

const require = createRequire(import.meta.url);

const names = [
  '@tensorflow/tfjs-core',
  '@tensorflow/tfjs-converter',
  '@tensorflow/tfjs-backend-wasm',
  '@vladmandic/human',
  '@vladmandic/face-api',
  'sharp',
] as const;

/** Returns the path of an optional package's main file. */
export const resolvePackage = (name: (typeof names)[number]): string => require.resolve(name);

function isInstalled(name: (typeof names)[number]): boolean {
  try {
    resolvePackage(name);
    return true;
  } catch {
    return false;
  }
}

/** Throws with the command that installs whatever is missing. */
export function requirePackages(): void {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const versions: Record<string, string> = require('stepup-verifier/package.json').peerDependencies;
  const wanted = missing.map((name) => `"${name}@${versions[name]}"`).join(' ');
  throw new FaceError(
    'missing-package',
    `stepup-verifier/face needs packages that are not installed. Run: npm install ${wanted}`,
  );
}
