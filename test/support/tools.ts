import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** Returns the path of a package or a file that is installed in a folder of `tools/`. */
export function findTool(folder: 'browser' | 'package', name: string) {
  const path = fileURLToPath(new URL(`../../tools/${folder}/node_modules/${name}`, import.meta.url));
  if (!existsSync(path))
    throw new Error(`This test needs ${name}. Run it with \`npm run test:${folder}\`, which installs that.`);
  return path;
}

export const requireTool = (folder: 'browser' | 'package', name: string) =>
  createRequire(import.meta.url)(findTool(folder, name));
