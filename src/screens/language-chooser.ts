import { loadLanguage } from './languages/load-language.js';
import type { LanguageOptions } from './types.js';
import { createWording, type Wording } from './wording.js';

/**
 * Returns the function that chooses a language. Each choice gives a wording at once, and again when its pack has
 * loaded, unless another language has been chosen by then.
 */
export function createLanguageChooser(
  onWording: (wording: Wording) => void,
  onError: (error: unknown) => void,
): (options: LanguageOptions) => void {
  let latest: LanguageOptions;
  return (options) => {
    latest = options;
    onWording(createWording(options));
    if (options.pack) return;
    loadLanguage(options.language)
      .then((pack) => pack && latest === options && onWording(createWording({ ...options, pack })))
      .catch(onError);
  };
}
