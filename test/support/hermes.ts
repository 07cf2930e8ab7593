import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from './installing.js';
import { findTool, requireTool } from './tools.js';

const build = { linux: 'linux64-bin', darwin: 'osx-bin', win32: 'win64-bin' }[process.platform];

/** Lowers a script's syntax with Babel, runs it on Hermes, and returns what it prints. */
export function runOnHermes(script) {
  const { code } = requireTool('package', '@babel/core').transformSync(script, {
    presets: [findTool('package', '@babel/preset-env')],
    configFile: false,
    compact: false,
    sourceType: 'script',
  });
  const project = createProject();
  try {
    writeFileSync(join(project.folder, 'script.js'), code);
    return project.run(findTool('package', `hermes-engine-cli/${build}/hermes`), ['-w', 'script.js']);
  } finally {
    project.remove();
  }
}
