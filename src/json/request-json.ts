import type { Path } from '../protocol/describe.js';
import { normalizeName, Reader, type Validation, validate } from '../protocol/reader.js';
import { type GenerateRvnRequest, readRequest, type ValidationOptions } from '../protocol/request.js';
import { createPositionFinder } from './file-fault.js';
import { type ParsedJson, parseJson } from './parse-json.js';
import { findKeyOverLimit } from './scan.js';

const numberFields = ['controls', 'expiresin', 'authlevel'];

/**
 * Only fields that a request keeps need exact numbers, so a 64-bit id in an unknown field is not a fault. No kept
 * field lies deeper than an action's keys.
 */
const needsExactNumbers = (key: string, depth: number) =>
  depth <= 2 && key.length >= 8 && numberFields.includes(normalizeName(key));

/**
 * Parses a `generateRVN` body. Its `conflicts` also name each kept number that would be rounded.
 *
 * The number of keys is limited, because a key costs `JSON.parse` a hundred times what plain text does. The default
 * allows more than 200 languages with 50 captions each.
 */
export function parseRequestJson(text: string, maxKeys = 12_000): ParsedJson {
  const offset = text.length > maxKeys ? findKeyOverLimit(text, maxKeys) : -1;
  if (offset < 0) return parseJson(text, needsExactNumbers);
  const message = `Found more than ${maxKeys} keys, far more than any request has.`;
  return {
    ok: false,
    fault: { code: 'too-large', path: [], message, ...createPositionFinder(text)(offset) },
  };
}

const maxFaults = 50;

class FaultLimitedReader extends Reader {
  override fault(...fault: Parameters<Reader['fault']>): undefined {
    if (this.faults.length < maxFaults) super.fault(...fault);
  }

  override list<T>(
    input: unknown,
    path: Path,
    maxLength: number,
    read: (item: unknown, path: Path) => T | undefined,
  ): T[] {
    return super.list(input, path, maxLength, (item, at) =>
      this.faults.length < maxFaults ? read(item, at) : undefined,
    );
  }
}

/** Like `validateRequest`, but stops at 50 faults. One body can hold 30,000, and a server must not format them all. */
export const validateRequestWithFaultLimit = (
  body: unknown,
  options?: ValidationOptions,
): Validation<GenerateRvnRequest> =>
  validate((reader) => readRequest(reader, body, options), new FaultLimitedReader());
