import { languageNames, qualifierNames } from './language-names.js';

interface Language {
  /** The original text in lower case, with `-` as the only separator. */
  readonly text: string;
  readonly code: string;
  readonly script: string | undefined;
  readonly region: string | undefined;
}

/** Maps every word of each entry to that entry's first word. */
function parseTable(entries: string): Map<string, string> {
  const table = new Map<string, string>();
  for (const entry of entries.split(',')) {
    const words = entry.trim().split(' ');
    for (const word of words) table.set(word, words[0] as string);
  }
  return table;
}

let tables: readonly [Map<string, string>, Map<string, string>] | undefined;

const chineseScripts: Readonly<Record<string, string>> = {
  tw: 'hant',
  hk: 'hant',
  mo: 'hant',
  cn: 'hans',
  sg: 'hans',
};

/** Reads a BCP 47 tag (`zh-Hant-TW`), a POSIX locale (`pt_BR.UTF-8`) or a name (`Brazilian Portuguese`). */
function parseLanguage(given: string): Language {
  tables ??= [parseTable(languageNames), parseTable(qualifierNames)];
  const [codes, qualifiers] = tables;
  const words = given
    .toLowerCase()
    .split(/[\s_(),.@-]+/)
    .filter(Boolean);
  const text = words.join('-');
  const isTag = /^[a-z]{2,3}(-|$)/.test(text);
  const names = words.filter((word) => word.length > 2 && codes.has(word));
  // If there are two names, the later one is more specific, as in "Norwegian Nynorsk".
  const head = (isTag ? words[0] : names[names.length - 1]) ?? text;
  const code = codes.get(head) ?? head;

  // What follows a single letter is an extension, as in "de-u-co-phonebk".
  const end = words.findIndex((word) => word.length === 1);
  const subtags = words
    .slice(isTag ? 1 : 0, end < 0 ? undefined : end)
    .map((word) => qualifiers.get(word) ?? word);
  const region = subtags.find((word) => /^([a-z]{2}|\d{3})$/.test(word));
  const script = subtags.find((word) => /^(han[st]|latn|cyrl|arab|deva|guru)$/.test(word));
  return { text, code, region, script: script ?? (code === 'zh' ? chineseScripts[region ?? ''] : undefined) };
}

/** Asks the runtime for a code's English name. This covers the languages that the table lacks. */
function findEnglishName(code: string): string | undefined {
  try {
    return parseLanguage(new Intl.DisplayNames('en', { type: 'language' }).of(code) ?? '').text;
  } catch {
    // Not a language tag, or a runtime without Intl.DisplayNames.
    return undefined;
  }
}

const isOtherScript = (a: Language, b: Language) => Boolean(a.script && b.script && a.script !== b.script);

/**
 * Ranks a message in the wanted language. An exact tag is best, then the same script, the same region, and no region.
 */
function scoreMatch(offer: Language, preference: Language, preferences: readonly Language[]): number {
  const usualScript = preference.code === 'zh' ? 'hans' : undefined;
  const criteria = [
    offer.text === preference.text,
    (offer.script ?? usualScript) === (preference.script ?? usualScript),
    offer.region === preference.region,
    offer.region === undefined,
    preferences.some(({ text }) => text === offer.text),
    offer.region === offer.code,
  ];
  return criteria.reduce((score, isMet) => score * 2 + Number(isMet), 0);
}

/** Returns the index in `offered` of the best match for the first wanted language that has one, or else 0. */
export function matchLanguage(offered: readonly string[], wanted: readonly string[]): number {
  if (offered.length < 2 || wanted.length === 0) return 0;
  const [offers, preferences] = [offered.map(parseLanguage), wanted.map(parseLanguage)];
  // The person may be unable to read another script, so it is accepted only after every preference has been tried.
  for (const takesAnyScript of [false, true]) {
    for (const preference of preferences) {
      const name = tables?.[0].has(preference.code) ? undefined : findEnglishName(preference.code);
      const scores = offers.map((offer) =>
        (offer.code === preference.code || offer.text === name) &&
        (takesAnyScript || !isOtherScript(offer, preference))
          ? scoreMatch(offer, preference, preferences)
          : -1,
      );
      const best = Math.max(...scores);
      if (best >= 0) return scores.indexOf(best);
    }
  }
  return 0;
}
