import { decode } from '../json/decode.js';
import type { FileFault, Position } from '../json/file-fault.js';
import type { ParsedJson } from '../json/parse-json.js';
import { parseRequestJson } from '../json/request-json.js';
import type { Action } from '../protocol/actions.js';
import type { Path } from '../protocol/describe.js';
import { limits } from '../protocol/limits.js';
import { normalizeName, type Validation, validate } from '../protocol/reader.js';
import {
  type GenerateRvnRequest,
  readButtons,
  type ValidationOptions,
  validateRequest,
} from '../protocol/request.js';
import { findWarnings, type Warning } from './warnings.js';

type Checked = GenerateRvnRequest | { readonly actions: readonly Action[] };

export type CheckResult = (
  | { readonly ok: true; readonly value: Checked; readonly warnings?: readonly (Warning & Position)[] }
  | { readonly ok: false; readonly errors: readonly FileFault[] }
) & {
  /** How many more faults, or warnings, there are than are listed. */
  readonly omitted?: number;
};

const maxListed = 50;

/** Validates the bytes of a request, of an object with only `actions`, or of a bare actions array. */
export function checkDocument(bytes: Uint8Array, options?: ValidationOptions): CheckResult {
  if (bytes.length > limits.json) {
    const message = `The input is larger than ${limits.json} bytes, far more than any request.`;
    return { ok: false, errors: [{ code: 'too-large', path: [], message, line: 1, column: 1 }] };
  }
  const decoded = decode(bytes);
  // The number of keys is not limited here, so that the faults of any file can be counted.
  const parsed = decoded.ok ? parseRequestJson(decoded.text, Infinity) : decoded;
  if (!parsed.ok) return { ok: false, errors: [parsed.fault] };

  const result = validateDocument(parsed.value, options);
  if (result.ok && parsed.conflictCount === 0) {
    const all = findWarnings(result.value, Array.isArray(parsed.value) ? [] : ['actions']);
    return all.length === 0
      ? result
      : { ...result, warnings: locateEarliest(all, parsed), ...countOmitted(all.length) };
  }
  const faults = result.ok ? [] : result.errors;
  const errors = [...parsed.conflicts, ...locateEarliest(faults, parsed)]
    .sort((a, b) => a.line - b.line || a.column - b.column)
    .slice(0, maxListed);
  return { ok: false, errors, ...countOmitted(parsed.conflictCount + faults.length) };
}

const countOmitted = (count: number) => count > maxListed && { omitted: count - maxListed };

/** Returns the findings that come first in the file, each with its line and column. */
function locateEarliest<T extends { readonly path: Path }>(
  all: readonly T[],
  parsed: ParsedJson & { ok: true },
): (T & Position)[] {
  return all
    .map((found) => ({ found, offset: parsed.findOffset(found.path) }))
    .sort((a, b) => a.offset - b.offset)
    .slice(0, maxListed)
    .map(({ found }) => ({ ...found, ...parsed.locate(found.path) }));
}

function validateDocument(document: unknown, options?: ValidationOptions): Validation<Checked> {
  if (Array.isArray(document))
    return validate((reader) => ({ actions: readButtons(reader, document, [], options) }));
  const [only, other] = typeof document === 'object' ? Object.entries(document ?? {}) : [];
  if (!only || other || normalizeName(only[0]) !== 'actions') return validateRequest(document, options);
  return validate((reader) => ({ actions: readButtons(reader, only[1], ['actions'], options) }));
}
