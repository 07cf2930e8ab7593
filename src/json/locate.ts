import type { Path } from '../protocol/describe.js';
import { normalizeName } from '../protocol/reader.js';
import {
  findNextToken,
  findStringEnd,
  findValueEnd,
  isClosingBracket,
  openList,
  openObject,
  readString,
} from './scan.js';

type Members = readonly number[] | ReadonlyMap<string, number>;

/** Finds the offset of each value in a list or an object. Keys are normalised, as they are in a fault's path. */
function findMembers(text: string, start: number): Members {
  const first = text.charCodeAt(start);
  if (first !== openList && first !== openObject) return [];
  const [items, keys] = [[] as number[], new Map<string, number>()];
  for (let at = findNextToken(text, start + 1); !isClosingBracket(text.charCodeAt(at)); ) {
    if (first === openObject) {
      const end = findStringEnd(text, at);
      const key = normalizeName(readString(text, at, end));
      at = findNextToken(text, end);
      keys.set(key, at);
    } else items.push(at);
    at = findNextToken(text, findValueEnd(text, at));
  }
  return first === openObject ? keys : items;
}

/**
 * Returns a function that finds the offset of a path in valid JSON, or of its nearest existing parent. Each list and
 * object is read at most once.
 */
export function createOffsetFinder(text: string): (path: Path) => number {
  const membersByOffset = new Map<number, Members>();
  let root: number | undefined;
  return (path) => {
    root ??= findNextToken(text, 0);
    let at = root;
    for (const key of path) {
      const members: Members = membersByOffset.get(at) ?? findMembers(text, at);
      membersByOffset.set(at, members);
      const next: number | undefined =
        'get' in members ? members.get(normalizeName(String(key))) : members[Number(key)];
      if (next === undefined) break;
      at = next;
    }
    return at;
  };
}
