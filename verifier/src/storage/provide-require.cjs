/**
 * pg is CommonJS. In an ESM bundle, esbuild hands its calls of `require` to a global of that name, and throws where
 * there is none. This file is CommonJS too, so it meets the same failure, and only then does it define that global.
 */
exports.provideRequire = async () => {
  try {
    require('node:events');
  } catch {
    const { createRequire } = await import('node:module');
    globalThis.require ??= createRequire(process.execPath);
  }
};
