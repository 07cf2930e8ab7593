// Measures the size of `createStepUp` in a browser bundle. CI runs this, and fails if it is over the target.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { report } from './support/report.js';

const { outputFiles } = await build({
  stdin: { contents: "export { createStepUp } from './dist/esm/index.js';", resolveDir: '.' },
  bundle: true,
  minify: true,
  format: 'esm',
  platform: 'browser',
  write: false,
});
const bytes = outputFiles.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
if (!report('createStepUp, minified and gzipped with its dependencies', bytes / 1000, 'kB', 29.5))
  process.exitCode = 1;
