import { isObject } from './objects.js';

/** Where a value sits in its document: keys and array indexes, from the root. */
export type Path = readonly (string | number)[];

/** Escapes control and text-direction characters, so that the text cannot manipulate a terminal or a log. */
export function escapeControls(text: string): string {
  return text.replace(
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being escaped
    /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Describes any value briefly, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return value.length > 60 ? `text of ${value.length} characters` : escapeControls(JSON.stringify(value));
  }
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  return isObject(value) ? 'an object' : String(value);
}

/** Formats a path as it would appear in code: `actions[0].authlevel`. */
export function describePath(path: Path): string {
  const steps = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`;
    return /^\w{1,60}$/.test(key) ? `.${key}` : `[${describe(key)}]`;
  });
  return steps.join('').replace(/^\./, '') || 'input';
}
