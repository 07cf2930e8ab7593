import { details } from '../../words/details.js';
import { roundWait, sentences, type WaitUnit } from '../../words/english.js';
import type { NextStep, SentenceKey, Words } from '../../words/types.js';

interface Translation {
  readonly titles: Required<NonNullable<Words['titles']>>;
  readonly sentences: Readonly<Record<SentenceKey, string>>;
  /** Where details share an English sentence, one of them stands for all. */
  readonly details: Readonly<Record<string, string>>;
  readonly advice: Readonly<Record<NextStep, string>>;
  /** Each pack spells out its own plurals, because React Native's Hermes has no `Intl.PluralRules`. */
  describeWait(count: number, unit: WaitUnit): string;
}

/** Builds the words of `explain` from a translation that gives each English sentence once. */
export function buildWords({ describeWait, ...translation }: Translation): Words {
  const byEnglish = new Map<string | undefined, string>();
  for (const [key, [english]] of Object.entries(sentences))
    byEnglish.set(english, translation.sentences[key as SentenceKey]);
  for (const [key, text] of Object.entries(translation.details)) byEnglish.set(details[key]?.[0], text);

  const shared: Record<string, string> = {};
  for (const [key, [english]] of Object.entries(details)) {
    const text = byEnglish.get(english);
    if (text) shared[key] = text;
  }
  return {
    ...translation,
    details: { ...shared, ...translation.details },
    waitFor: (milliseconds) => describeWait(...roundWait(milliseconds)),
  };
}
