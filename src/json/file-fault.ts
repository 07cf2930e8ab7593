import type { Fault, FaultCode } from '../protocol/reader.js';

/** A position in a text. Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A validation, encoding or syntax fault, with its position in the document. */
export interface FileFault extends Omit<Fault, 'code'>, Position {
  readonly code: FaultCode | 'invalid-encoding' | 'invalid-json';
}

/** Returns a function that turns offsets into positions. Ascending offsets share one pass over the text. */
export function createPositionFinder(text: string): (offset: number) => Position {
  let [at, line, lineStart] = [0, 1, 0];
  return (offset) => {
    if (offset < at) [at, line, lineStart] = [0, 1, 0];
    for (; at < offset; at++) {
      const code = text.charCodeAt(at);
      if (code !== 0x0a && (code !== 0x0d || text.charCodeAt(at + 1) === 0x0a)) continue;
      line++;
      lineStart = at + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}
