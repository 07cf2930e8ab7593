import type { Words } from '../../words/types.js';
import type { english } from './en.js';

/** What a text's placeholders stand for. */
export type TextValues = Readonly<Record<string, string | number>>;

/** A text with `{name}` placeholders, or a function of their values, for plural forms or other digits. */
export type Text = string | ((values: TextValues) => string);

/** Every text of the screens, including the camera's hints. */
export type Texts = { readonly [Key in keyof typeof english]: Text };

/** All the wording of one language. */
export interface LanguagePack {
  /** The language's tag, such as `ar`. */
  readonly language: string;
  /** Default `ltr`. */
  readonly direction?: 'ltr' | 'rtl' | undefined;
  /** The screens' own texts. */
  readonly texts: Texts;
  /** The words of `explain`. With full `titles`, `sentences` and `advice`, no English is left. */
  readonly words: Words;
}
