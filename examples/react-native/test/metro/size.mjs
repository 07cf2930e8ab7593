// Measures what `createStepUp` adds to an empty app's release bundle, and fails if that is over the target.
import { bundle, resolvers } from './bundle.mjs';

const maxKilobytes = 145;
const app =
  "import { AppRegistry, View } from 'react-native'; AppRegistry.registerComponent('app', () => View);";
const engine = "import { createStepUp } from 'stepup-engine'; globalThis.kept = createStepUp;";

for (const [how, resolver] of Object.entries(resolvers)) {
  const measureKilobytes = async (code) => Buffer.byteLength(await bundle(code, resolver)) / 1000;
  const empty = await measureKilobytes(app);
  const added = (await measureKilobytes(app + engine)) - empty;
  const isMet = added <= maxKilobytes;
  console.log(
    `createStepUp in an empty app of ${empty.toFixed(0)} kB, ${how}: ${added.toFixed(1)} kB ` +
      `(target: at most ${maxKilobytes}; ${isMet ? 'met' : 'MISSED'})`,
  );
  if (!isMet) process.exitCode = 1;
}
