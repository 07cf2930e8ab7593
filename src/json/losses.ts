import { describe, describePath, type Path } from '../protocol/describe.js';
import { areEquivalent } from '../protocol/reader.js';
import { survivesRoundTrip } from './exact-number.js';
import { createPositionFinder, type FileFault } from './file-fault.js';
import {
  findLiteralEnd,
  findNextToken,
  findStringEnd,
  findValueEnd,
  isClosingBracket,
  openList,
  openObject,
  quote,
  readString,
} from './scan.js';

/** Whether the numbers under a key, at any depth, must be parsed without rounding. */
export type NeedsExactNumbers = (key: string, depth: number) => boolean;

const maxListedFaults = 50;

/** Finds what `JSON.parse` silently loses from valid JSON: the first value of a repeated key, and a number's digits. */
export function findLosses(text: string, needsExactNumbers: NeedsExactNumbers | undefined) {
  const faults: FileFault[] = [];
  const path: (string | number)[] = [];
  const findPosition = createPositionFinder(text);
  let count = 0;
  // How many characters may be parsed a second time. After that, two values are equal only if their text is.
  let reparseBudget = 20_000;

  function addFault(code: FileFault['code'], offset: number, describeFault: () => string): void {
    if (count++ >= maxListedFaults) return;
    const at: Path = [...path];
    faults.push({
      code,
      path: at,
      message: `${describePath(at)}: ${describeFault()}`,
      ...findPosition(offset),
    });
  }

  function compareDuplicates(keyAt: number, earlier: string, later: string): void {
    if (earlier === later) return;
    reparseBudget -= earlier.length + later.length + 20;
    const values = reparseBudget < 0 ? undefined : [JSON.parse(earlier), JSON.parse(later)];
    if (values && isSame(values[0], values[1])) return;
    const found = () => (values ? `both ${values.map(describe).join(' and ')}` : 'two values');
    addFault('conflicting-keys', keyAt, () => `found the key twice, with ${found()}; expected one value.`);
  }

  function checkNumber(start: number, end: number): void {
    const first = text.charCodeAt(start);
    if (first > 0x39 || (end - start < 3 && first >= 0x30)) return;
    const token = text.slice(start, end);
    if (survivesRoundTrip(token)) return;
    addFault('invalid-field', start, () => {
      const found = token.length > 60 ? `a number of ${token.length} characters` : token;
      const kept = JSON.stringify(Number(token));
      return `found ${found}, which would become ${kept}; expected a number that a double holds, or text.`;
    });
  }

  /** The three walk functions each return the offset after the value at `start`. */
  function walk(start: number, isExact: boolean): number {
    const first = text.charCodeAt(start);
    if (first === quote) return findStringEnd(text, start);
    if (first === openObject) return walkObject(start, isExact);
    if (first === openList) return walkList(start, isExact);
    const end = findLiteralEnd(text, start);
    if (isExact) checkNumber(start, end);
    return end;
  }

  function walkList(start: number, isExact: boolean): number {
    let at = findNextToken(text, start + 1);
    for (let index = 0; !isClosingBracket(text.charCodeAt(at)); index++) {
      path.push(index);
      at = findNextToken(text, walk(at, isExact));
      path.pop();
    }
    return at + 1;
  }

  function walkObject(start: number, isExact: boolean): number {
    let seen: Map<string, number> | undefined;
    let at = findNextToken(text, start + 1);
    while (!isClosingBracket(text.charCodeAt(at))) {
      const keyEnd = findStringEnd(text, at);
      const key = readString(text, at, keyEnd);
      const valueAt = findNextToken(text, keyEnd);
      const mustBeExact = isExact || needsExactNumbers?.(key, path.length) === true;
      path.push(key);
      const end = walk(valueAt, mustBeExact);
      const earlier = seen?.get(key);
      if (earlier !== undefined)
        compareDuplicates(at, text.slice(earlier, findValueEnd(text, earlier)), text.slice(valueAt, end));
      path.pop();
      at = findNextToken(text, end);
      // No key can repeat the last one, so an object with a single key needs no map.
      if (!isClosingBracket(text.charCodeAt(at))) seen = (seen ?? new Map()).set(key, valueAt);
    }
    return at + 1;
  }

  walk(findNextToken(text, 0), false);
  return { faults, count };
}

const isSame = (a: unknown, b: unknown) => areEquivalent(a, b) || JSON.stringify(a) === JSON.stringify(b);
