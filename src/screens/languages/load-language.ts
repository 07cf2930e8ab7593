import { loaders } from './loaders.js';
import type { LanguagePack } from './types.js';

/**
 * Loads the pack for the first of the languages that the screens have. It resolves `undefined` where that is English,
 * or where they have none of them.
 *
 * @example
 * ```ts
 * import { createApprovals, loadLanguage } from 'stepup-engine/screens';
 *
 * const approvals = createApprovals({ stepUp, pack: await loadLanguage(['pt-BR', 'en']) });
 * ```
 */
export async function loadLanguage(
  language: string | readonly string[] = [],
): Promise<LanguagePack | undefined> {
  const code = [language]
    .flat()
    .map((tag) => tag.toLowerCase().replace(/[-_].*/, ''))
    .find((wanted) => ['en', ...Object.keys(loaders)].includes(wanted));
  return loaders[code ?? 'en']?.();
}
