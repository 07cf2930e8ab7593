// What `createStepUp` adds to an empty app's release bundle. Fails on a miss.
import { bundle, resolvers } from './bundle.mjs';

const mostKilobytes = 145;
const app =
  "import { AppRegistry, View } from 'react-native'; AppRegistry.registerComponent('app', () => View);";
const engine = "import { createStepUp } from 'stepup-engine'; globalThis.kept = createStepUp;";

for (const [how, resolver] of Object.entries(resolvers)) {
  const weigh = async (code) => Buffer.byteLength(await bundle(code, resolver)) / 1000;
  const empty = await weigh(app);
  const added = (await weigh(app + engine)) - empty;
  const isMet = added <= mostKilobytes;
  console.log(
    `createStepUp in an empty app of ${empty.toFixed(0)} kB, ${how}: ${added.toFixed(1)} kB ` +
      `(target: at most ${mostKilobytes}; ${isMet ? 'met' : 'MISSED'})`,
  );
  if (!isMet) process.exitCode = 1;
}
