import { explain } from 'stepup-engine';
import { loadLanguage } from 'stepup-engine/screens';
import { describe, expect, test } from 'vitest';
import { english } from '../../src/screens/languages/en.js';
import { loaders } from '../../src/screens/languages/loaders.js';
import { details } from '../../src/words/details.js';
import { advice, sentences, titles } from '../../src/words/english.js';
import { startScreen } from './start-screen.js';

/** The texts that a language spells as English does. */
const sameAsEnglish = {
  de: ['texts.code', 'texts.webauthn', 'texts.face'],
  fr: ['texts.code', 'texts.face'],
  pt: ['texts.face'],
};

const withoutSteps = (table) => Object.fromEntries(Object.entries(table).map(([key, [text]]) => [key, text]));
const flatten = ({ texts, words: { waitFor, ...tables } }) =>
  Object.fromEntries(
    Object.entries({ texts, ...tables }).flatMap(([name, table]) =>
      Object.entries(table).map(([key, text]) => [`${name}.${key}`, text]),
    ),
  );
const original = flatten({
  texts: english,
  words: { titles, advice, sentences: withoutSteps(sentences), details: withoutSteps(details) },
});
const findKeys = (matches) => Object.keys(original).filter(matches);
const listPlaceholders = (text) => `${text.match(/\{.*?\}/g)?.sort()}`;
const adviseWait = (retryAfterMs, words) =>
  explain({ status: 'failed', reason: 'locked-out', retryAfterMs }, words).advice;

describe.each(Object.keys(loaders))('the pack for %s', async (code) => {
  const pack = await loadLanguage(code);
  const translated = flatten(pack);

  test('has every sentence that English has, and no other', () => {
    expect(Object.keys(translated).sort()).toEqual(Object.keys(original).sort());
    expect(findKeys((key) => !translated[key])).toEqual(['advice.none']);
  });

  test('has the placeholders that English has', () => {
    expect(findKeys((key) => listPlaceholders(translated[key]) !== listPlaceholders(original[key]))).toEqual(
      [],
    );
  });

  test('leaves nothing in English but the listed words', () => {
    expect(findKeys((key) => original[key] && translated[key] === original[key])).toEqual(
      sameAsEnglish[code] ?? [],
    );
  });

  test('gives different words to the outcomes that English tells apart', () => {
    const keys = findKeys((key) => !key.startsWith('texts.'));
    const groupAlike = (texts) => keys.map((key) => keys.find((other) => texts[other] === texts[key]));
    expect(groupAlike(translated)).toEqual(groupAlike(original));
  });

  test('names as long a wait as English does', () => {
    for (const milliseconds of [2001, 59_000, 120_001, 7_200_000, 7_200_001, 172_800_000, 172_800_001])
      expect(adviseWait(milliseconds, pack.words).match(/\d+/)[0]).toBe(
        adviseWait(milliseconds).match(/\d+/)[0],
      );
  });

  test.each([undefined, 'last-wrong-code', 'code-locked'])(
    'does not call a locked PIN a password (%s)',
    (detail) => {
      const describeLock = (lock) =>
        explain(
          { status: 'failed', reason: 'attempts-exhausted', ...lock },
          pack.words,
        ).sentence.toLowerCase();
      const password = pack.texts.password.toLowerCase().split(' ')[0];
      expect(describeLock({ authlevel: 1 })).toContain(password);
      expect(describeLock({ authlevel: 2, detail })).not.toContain(password);
    },
  );
});

test.each([
  ['ar', 1, 'بعد ثانية.'],
  ['ar', 120, 'بعد دقيقتين.'],
  ['ar', 600, 'بعد 10 دقائق.'],
  ['ar', 660, 'بعد 11 دقيقة.'],
  ['ar', 6180, 'بعد 103 دقائق.'],
  ['de', 60, 'in 1 Minute erneut.'],
  ['de', 259_200, 'in 3 Tagen erneut.'],
  ['es', 60, 'de 1 minuto.'],
  ['fr', 10_800, 'dans 3 heures.'],
  ['hi', 10_800, '3 घंटे बाद'],
  ['ja', 300, '5分後'],
  ['pt', 30, 'em 30 segundos.'],
])('in %s, a wait of %i seconds has its unit in the right number', async (code, seconds, text) => {
  expect(adviseWait(seconds * 1000, (await loadLanguage(code)).words)).toContain(text);
});

test.each([
  ['ar-EG', 'ar', 'rtl', 'الطلبات'],
  ['de-CH', 'de', 'ltr', 'Anfragen'],
  ['es-419', 'es', 'ltr', 'Solicitudes'],
  ['fr_CA', 'fr', 'ltr', 'Demandes'],
  ['hi-IN', 'hi', 'ltr', 'अनुरोध'],
  ['ja-JP', 'ja', 'ltr', 'リクエスト一覧'],
  ['pt-BR', 'pt', 'ltr', 'Solicitações'],
])('the tag %s shows the screens in %s, %s', async (tag, language, direction, title) => {
  const { approvals } = await startScreen({}, { language: tag });
  await expect.poll(approvals.getSnapshot).toMatchObject({ language, direction, page: { title } });
});
