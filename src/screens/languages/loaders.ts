import type { LanguagePack } from './types.js';

/** How to load each language other than English, by its code. Each is a dynamic import, so that it gets its own chunk. */
export const loaders: Record<string, () => Promise<LanguagePack>> = {
  ar: async () => (await import('./ar.js')).arabic,
};
