import type { LanguagePack } from './types.js';

/** How to load each language other than English, by its code. Each is a dynamic import, so that it gets its own chunk. */
export const loaders: Record<string, () => Promise<LanguagePack>> = {
  ar: async () => (await import('./ar.js')).arabic,
  de: async () => (await import('./de.js')).german,
  es: async () => (await import('./es.js')).spanish,
  fr: async () => (await import('./fr.js')).french,
  hi: async () => (await import('./hi.js')).hindi,
  ja: async () => (await import('./ja.js')).japanese,
  pt: async () => (await import('./pt.js')).portuguese,
};
