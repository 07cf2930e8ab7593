import type { Path } from '../protocol/describe.js';
import { foldName, Reader, type Validation, validate } from '../protocol/reader.js';
import { type GenerateRvnRequest, readRequest } from '../protocol/request.js';
import { positionsIn } from './file-fault.js';
import { type ParsedJson, parseJson } from './parse-json.js';
import { keyPast } from './scan.js';

const numberFields = ['controls', 'expiresin', 'authlevel'];

/** Unknown fields are dropped, so a 64-bit id in one of them is no fault. Nothing is read below an action's keys. */
const isKept = (key: string, depth: number) =>
  depth <= 2 && key.length >= 8 && numberFields.includes(foldName(key));

/**
 * `parseJson` for a `generateRVN` body: its `conflicts` also name each number that would be kept inexactly. Keys
 * cost `JSON.parse` a hundred times what text does, so they are limited, above 200 languages of 50 captions.
 */
export function parseRequestJson(text: string, mostKeys = 12_000): ParsedJson {
  const offset = text.length > mostKeys ? keyPast(text, mostKeys) : -1;
  if (offset < 0) return parseJson(text, isKept);
  const message = `Found more than ${mostKeys} keys, far more than any request has.`;
  return { ok: false, fault: { code: 'too-large', path: [], message, ...positionsIn(text)(offset) } };
}

const mostFaults = 50;

class BriefReader extends Reader {
  override fault(...fault: Parameters<Reader['fault']>): undefined {
    if (this.faults.length < mostFaults) super.fault(...fault);
  }

  override list<T>(
    input: unknown,
    path: Path,
    most: number,
    read: (item: unknown, path: Path) => T | undefined,
  ): T[] {
    return super.list(input, path, most, (item, at) =>
      this.faults.length < mostFaults ? read(item, at) : undefined,
    );
  }
}

/** `validateRequest` for a server. It stops at 50 faults: one body can hold 30,000, and each takes time to word. */
export const validateRequestBriefly = (body: unknown): Validation<GenerateRvnRequest> =>
  validate((reader) => readRequest(reader, body), new BriefReader());
