import { type ParseError, printParseErrorCode, visit } from 'jsonc-parser';
import { describe } from '../protocol/describe.js';

/** Finds where and why `JSON.parse` rejected a text. On Node 20 its own message has no line number. */
export function findSyntaxError(text: string): { readonly offset: number; readonly message: string } {
  let firstError: ParseError | undefined;
  const onError = (error: ParseError['error'], offset: number, length: number) => {
    firstError = { error, offset, length };
    // Throwing stops the parser, which could otherwise report an error for every remaining character.
    throw firstError;
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch {
    // `firstError` holds what was thrown.
  }
  return {
    offset: firstError?.offset ?? 0,
    message: firstError ? `Not JSON: ${describeCause(firstError, text)}.` : 'Not JSON.',
  };
}

const causes: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidCommentToken: 'comments are not allowed',
  CommaExpected: 'a comma is missing before this',
  ColonExpected: 'a colon is missing after the key',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'more text follows the first value; give one request per file',
  UnexpectedEndOfString: 'this text has no closing quote on its line',
  InvalidCharacter: 'this text holds a control character, such as a tab; write it as an escape',
  InvalidEscapeCharacter: 'this text holds a backslash that starts no escape; write it as \\\\',
  InvalidUnicode: 'this text holds a \\u without four hex digits',
};

function describeCause({ error, offset, length }: ParseError, text: string): string {
  const token = text.slice(offset, offset + length);
  if (text.slice(offset).trim() === '') return 'the input ends too early; it may be cut off';
  if (/^[\]}]/.test(token) && text.slice(0, offset).trimEnd().endsWith(',')) {
    return `a trailing comma comes before this ${token}`;
  }
  if (/^['‘’“”„]/.test(token)) return `found the quote ${token[0]}; JSON needs straight double quotes`;
  if (token.startsWith('```')) return 'found a Markdown fence; remove the lines with ```';
  if (/^[\s\u200b]/.test(token)) {
    return `found the invisible character U+${token.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}; use a plain space`;
  }
  return (
    causes[printParseErrorCode(error)] ??
    `found ${describe(token)}; expected text in double quotes, a number, true, false or null`
  );
}
