import type { Path } from '../protocol/describe.js';
import { foldName } from '../protocol/reader.js';
import { endOfString, endOfValue, isClose, nextToken, openList, openObject, stringAt } from './scan.js';

type Members = readonly number[] | ReadonlyMap<string, number>;

/** Where the values of a list or an object start. A fault's path has each key in its usual spelling. */
function membersAt(text: string, start: number): Members {
  const first = text.charCodeAt(start);
  if (first !== openList && first !== openObject) return [];
  const [items, keys] = [[] as number[], new Map<string, number>()];
  for (let at = nextToken(text, start + 1); !isClose(text.charCodeAt(at)); ) {
    if (first === openObject) {
      const end = endOfString(text, at);
      const key = foldName(stringAt(text, at, end));
      at = nextToken(text, end);
      keys.set(key, at);
    } else items.push(at);
    at = nextToken(text, endOfValue(text, at));
  }
  return first === openObject ? keys : items;
}

/** Finds paths in valid JSON, or their nearest parents that exist. Each list and object is read at most once. */
export function offsetsIn(text: string): (path: Path) => number {
  const known = new Map<number, Members>();
  let root: number | undefined;
  return (path) => {
    root ??= nextToken(text, 0);
    let at = root;
    for (const key of path) {
      const members: Members = known.get(at) ?? membersAt(text, at);
      known.set(at, members);
      const next: number | undefined =
        'get' in members ? members.get(foldName(String(key))) : members[Number(key)];
      if (next === undefined) break;
      at = next;
    }
    return at;
  };
}
