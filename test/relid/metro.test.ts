import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { findSnippet } from './manual.js';

// The React Native example's tests run the same snippet under Metro itself.

const resolveBy = (who) => (_context, name, platform) => `${who}: ${name} for ${platform}`;

test.each([
  ['an empty config', {}, 'Metro'],
  ['Metro’s defaults', { resolver: { resolveRequest: null, sourceExts: ['ts'] } }, 'Metro'],
  ['a resolver of the app’s own', { resolver: { resolveRequest: resolveBy('the app') } }, 'the app'],
])('the documented alias works with %s, and keeps the rest', (_, config, who) => {
  const before = { ...config.resolver };
  runInNewContext(findSnippet('resolveRequest'), { config });
  const resolve = (name) =>
    config.resolver.resolveRequest({ resolveRequest: resolveBy('Metro') }, name, 'ios');

  for (const name of ['react-native-rdna-client', 'react-native-rdna-client/src/index'])
    expect(resolve(name)).toBe(`${who}: stepup-engine/relid for ios`);
  for (const name of ['react-native', 'react-native-rdna-client-ui'])
    expect(resolve(name)).toBe(`${who}: ${name} for ios`);
  expect({ ...config.resolver }).toEqual({ ...before, resolveRequest: expect.any(Function) });
});
