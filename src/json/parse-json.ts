import type { Path } from '../protocol/describe.js';
import { type FileFault, type Position, positionsIn } from './file-fault.js';
import { offsetsIn } from './locate.js';
import { findLosses, type NeedsExactNumbers } from './losses.js';
import { deepest, endOfValue, nextToken } from './scan.js';
import { syntaxErrorIn } from './syntax-error.js';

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
      offsetOf(path: Path): number;
    }
  | { readonly ok: false; readonly fault: FileFault };

/**
 * Parses strict JSON, in time and memory that are linear in its length. `JSON.parse` alone would keep the last
 * of two `authlevel` keys without a word.
 */
export function parseJson(text: string, needsExactNumbers?: NeedsExactNumbers): ParsedJson {
  const positionOf = positionsIn(text);
  const refuse = (offset: number, message: string): ParsedJson => ({
    ok: false,
    fault: { code: 'invalid-json', path: [], message, ...positionOf(offset) },
  });
  if (text.trim() === '') return refuse(0, 'The input is empty; expected JSON.');
  const end = endOfValue(text, nextToken(text, 0));
  if (end < 0) return refuse(-end, `The JSON is nested too deeply; expected up to ${deepest} levels.`);

  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const { offset, message } = syntaxErrorIn(text);
    return refuse(offset, message);
  }
  const { faults, count } = findLosses(text, needsExactNumbers);
  const offsetOf = offsetsIn(text);
  return {
    ok: true,
    value,
    conflicts: faults,
    conflictCount: count,
    locate: (path) => positionOf(offsetOf(path)),
    offsetOf,
  };
}
