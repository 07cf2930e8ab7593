import { createPositionFinder, type FileFault } from './file-fault.js';

type Decoded =
  { readonly ok: true; readonly text: string } | { readonly ok: false; readonly fault: FileFault };

/**
 * JSON starts with an ASCII character, so the zero bytes around it reveal the encoding even without a byte-order
 * mark.
 */
function detectEncoding([a, b, c, d]: Uint8Array): string {
  const isLittleEndian = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  if ((isLittleEndian && c === 0 && d === 0) || (a === 0 && b === 0)) return 'utf-32';
  if (isLittleEndian) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : 'utf-8';
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. A code page is never guessed. */
export function decode(bytes: Uint8Array): Decoded {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32')
    return buildEncodingFault('', 'Found UTF-32 or binary data; save the file as UTF-8.');
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return { ok: true, text: text.replace(/^\ufeff+/, '') };
  } catch {
    const cause =
      encoding === 'utf-8'
        ? 'the file may be in a code page such as Windows-1252'
        : 'the file may be cut off';
    const message = `Found bytes that are not ${encoding.toUpperCase()}: ${cause}. Save it as UTF-8.`;
    return buildEncodingFault(decodeValidPrefix(bytes, encoding), message);
  }
}

/** Decodes the text before the first invalid byte. Each round resumes after the valid bytes, in smaller steps. */
function decodeValidPrefix(bytes: Uint8Array, encoding: string): string {
  let [validLength, text] = [0, ''];
  for (const step of [4096, 64, 1]) {
    const decoder = new TextDecoder(encoding, { fatal: true });
    text = decoder.decode(bytes.subarray(0, validLength), { stream: true });
    try {
      for (; validLength < bytes.length; validLength += step)
        text += decoder.decode(bytes.subarray(validLength, validLength + step), { stream: true });
    } catch {
      // The bad byte is within this step.
    }
  }
  return text;
}

function buildEncodingFault(validPrefix: string, message: string): Decoded {
  return {
    ok: false,
    fault: {
      code: 'invalid-encoding',
      path: [],
      message,
      ...createPositionFinder(validPrefix)(validPrefix.length),
    },
  };
}
