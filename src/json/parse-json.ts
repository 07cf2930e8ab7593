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
       * Where `value` is not what the text says, so it must not be used while there are any: a key with two
       * values, or a number that had to be exact and is not. The first 50 of `conflictCount`.
       */
      readonly conflicts: readonly FileFault[];
      readonly conflictCount: number;
      /** Where a path is in the text, or its nearest parent that exists. */
      locate(path: Path): Position;
      /** The same as an offset, by which many paths can be put in order before they are located. */
      findOffset(path: Path): number;
    }
  | { readonly ok: false; readonly fault: FileFault };

/**
 * Parses strict JSON, in time and memory that are linear in its length. `JSON.parse` alone would keep the last
 * of two `authlevel` keys without a word.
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
