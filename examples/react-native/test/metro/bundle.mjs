import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { getDefaultConfig, mergeConfig } from '@react-native/metro-config';
import Metro from 'metro';

/** Metro before 0.82 ignores `exports`, and later apps often turn it off. */
export const resolvers = {
  'by default': {},
  'with `exports` ignored': { unstable_enablePackageExports: false },
};

/** React Native itself needs a phone, so this resolver puts react-native.cjs in its place. */
export const withStandIn = (resolveRequest) => (context, name, platform) =>
  name === 'react-native'
    ? { type: 'sourceFile', filePath: resolve('test/metro/react-native.cjs') }
    : (resolveRequest ?? context.resolveRequest)(context, name, platform);

/** The release bundle of `code`, under React Native's default Metro configuration. */
export async function bundle(code, resolver) {
  const root = process.cwd();
  const folder = mkdtempSync('test/metro/entry-');
  try {
    const entry = `${folder}/index.js`;
    writeFileSync(entry, code);
    const config = mergeConfig(getDefaultConfig(root), {
      watchFolders: [root],
      reporter: { update() {} },
      resolver,
    });
    return (await Metro.runBuild(config, { entry, platform: 'android', dev: false, minify: true })).code;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
