import type { Path } from '../protocol/describe.js';
import { createPositionFinder, type FileFault, type Position } from './file-fault.js';
import { createOffsetFinder } from './locate.js';
import { findLosses, type NeedsExactNumbers } from './losses.js';
import { findNextToken, findValueEnd, maxDepth } from './scan.js';
import { findSyntaxError } from './syntax-error.js';

export type ParsedJson =
  | {
      readonly ok: true;
      readonly value: unknown;
      /**
       * The places where `value` differs from the text: a key with two values, or a number that was rounded and had
       * to be exact. Do not use `value` if there are any. This lists the first 50 of `conflictCount`.
       */
      readonly conflicts: readonly FileFault[];
      readonly conflictCount: number;
      /** Finds the position of a path in the text, or of its nearest existing parent. */
      locate(path: Path): Position;
      /** Like `locate`, but returns an offset. Sorting many paths by offset makes them cheaper to locate. */
      findOffset(path: Path): number;
    }
  | { readonly ok: false; readonly fault: FileFault };

/**
 * Parses strict JSON, in time and memory that are linear in its length. `JSON.parse` alone would silently keep the
 * last of two `authlevel` keys.
 */
export function parseJson(text: string, needsExactNumbers?: NeedsExactNumbers): ParsedJson {
  const findPosition = createPositionFinder(text);
  const refuse = (offset: number, message: string): ParsedJson => ({
    ok: false,
    fault: { code: 'invalid-json', path: [], message, ...findPosition(offset) },
  });
  if (text.trim() === '') return refuse(0, 'The input is empty; expected JSON.');
  const end = findValueEnd(text, findNextToken(text, 0));
  if (end < 0) return refuse(-end, `The JSON is nested too deeply; expected up to ${maxDepth} levels.`);

  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const { offset, message } = findSyntaxError(text);
    return refuse(offset, message);
  }
  const { faults, count } = findLosses(text, needsExactNumbers);
  const findOffset = createOffsetFinder(text);
  return {
    ok: true,
    value,
    conflicts: faults,
    conflictCount: count,
    locate: (path) => findPosition(findOffset(path)),
    findOffset,
  };
}
