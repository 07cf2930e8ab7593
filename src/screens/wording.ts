import { type Explainable, explain } from '../words/explain.js';
import { english } from './languages/en.js';
import type { Texts, TextValues } from './languages/types.js';
import type { LanguageOptions } from './types.js';

export type Wording = ReturnType<typeof createWording>;

/** Lays the host's texts over the pack's, and the pack's over English. */
export function createWording({ language = [], pack, texts, words }: LanguageOptions) {
  const tag = pack?.language ?? 'en';
  const languages = [language, tag].flat();
  const base = pack?.words;
  // The host's sentence for a reason comes before the pack's for a detail, as it does before ours.
  const mergedWords = (outcome: Explainable) => ({
    ...base,
    ...words,
    titles: { ...base?.titles, ...words?.titles },
    sentences: { ...base?.sentences, ...words?.sentences },
    details: {
      ...(outcome.reason && words?.sentences?.[outcome.reason] ? {} : base?.details),
      ...words?.details,
    },
    ...((base?.advice || words?.advice) && { advice: { ...base?.advice, ...words?.advice } }),
  });
  return {
    language: tag,
    direction: pack?.direction ?? 'ltr',
    /** The languages in which to show a request. */
    languages,
    say(key: keyof Texts, values: TextValues = {}): string {
      // A newer verifier may name a hint or a kind of key that has no text here.
      const text = texts?.[key] ?? pack?.texts[key] ?? english[key] ?? '';
      return typeof text === 'function'
        ? text(values)
        : text.replace(/\{(\w+)\}/g, (placeholder, name) => `${values[name] ?? placeholder}`);
    },
    explain(outcome: Explainable) {
      const { sentence, advice, ...rest } = explain(outcome, mergedWords(outcome));
      return { ...rest, text: `${sentence} ${advice}`.trim() };
    },
    formatDate: createDateFormatter(languages.find((wanted) => wanted.startsWith(tag))),
  };
}

function createDateFormatter(locale: string | undefined): (epochMs: number) => string {
  let format: Intl.DateTimeFormat | undefined;
  return (epochMs) => {
    try {
      format ??= new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeStyle: 'short' });
      return format.format(epochMs);
    } catch {
      // The runtime has no `Intl`, or the tag is malformed.
      return new Date(epochMs).toLocaleString();
    }
  };
}
