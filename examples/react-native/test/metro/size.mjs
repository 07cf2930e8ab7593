// Measures what the engine and the component add to an empty app's release bundle, and fails over a target.
import assert from 'node:assert/strict';
import { bundle, resolvers } from './bundle.mjs';

const app =
  "import { AppRegistry, View } from 'react-native'; AppRegistry.registerComponent('app', () => View);";
const keep = (name, entry) => `import { ${name} } from '${entry}'; globalThis.${name} = ${name};`;
const component = keep('StepUpApprovals', 'stepup-engine/react-native');
const parts = [
  { name: 'createStepUp', code: keep('createStepUp', 'stepup-engine'), maxKilobytes: 150 },
  { name: 'StepUpApprovals', code: component, maxKilobytes: 270 },
];
const toKilobytes = (code) => Buffer.byteLength(code) / 1000;

for (const [how, resolver] of Object.entries(resolvers)) {
  const empty = toKilobytes(await bundle(app, resolver));
  for (const { name, code, maxKilobytes } of parts) {
    const bundled = await bundle(app + code, resolver);
    const added = toKilobytes(bundled) - empty;
    const isMet = added <= maxKilobytes;
    console.log(
      `${name} in an empty app of ${empty.toFixed(0)} kB, ${how}: ${added.toFixed(1)} kB ` +
        `(target: at most ${maxKilobytes}; ${isMet ? 'met' : 'MISSED'})`,
    );
    if (!isMet) process.exitCode = 1;
    assert.ok(!/language:['"]ar['"]/.test(bundled), 'An app that imports no language holds Arabic.');
  }
}

const withArabic = await bundle(app + component + keep('arabic', 'stepup-engine/languages/ar'), {});
assert.deepEqual(withArabic.match(/(?<=language:['"])\w\w(?=['"],)/g), ['ar']);
