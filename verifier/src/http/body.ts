import { Problem } from '../runtime/refusals.js';
import { withTimeout } from '../runtime/waiting.js';

export const isJson = ({ headers }: Request): boolean =>
  /^application\/json\s*(;|$)/i.test(headers.get('content-type') ?? '');

/** Another site's page cannot send this content type without the host's CORS consent, so it cannot forge a request. */
export function assertJson(request: Request): void {
  if (!isJson(request))
    throw new Problem('invalid-request', 'Expected the header Content-Type: application/json.');
}

/** A body up to this size never waits for room. Every answer is far smaller. */
const smallBytes = 16 * 1024;
/** An upload has this long, and a second more for each 8 KiB that it has sent. */
const graceMs = 10_000;
const minBytesPerMs = 8.192;

type Reserve = (bytes: number) => Promise<void>;

function assertFits(size: number, limit: number): void {
  if (size > limit) throw new Problem('too-large', `The body is over the limit of ${limit} bytes.`);
}

const tooSlow = () => new Problem('invalid-request', 'The body came too slowly.');

async function readStream(
  request: Request,
  declared: number,
  limit: number,
  reserve: Reserve,
): Promise<Uint8Array> {
  const reader = request.body?.getReader();
  // One buffer, since an object for each piece would cost far more than a sender's one-byte pieces do.
  let bytes = Buffer.alloc(0);
  let size = 0;
  let start = performance.now();
  while (reader) {
    const deadline = start + graceMs + size / minBytesPerMs;
    const { value } = await withTimeout(reader.read(), deadline - performance.now(), tooSlow);
    if (!value) break;
    const needed = size + value.length;
    assertFits(needed, limit);
    // A host's parser may have inflated a body whose declared length is that of the compressed one.
    const maxSize = needed > declared ? limit : declared;
    if (size <= smallBytes && needed > smallBytes) {
      await reserve(maxSize);
      start = performance.now();
    }
    if (needed > bytes.length) bytes = Buffer.concat([bytes], Math.min(maxSize, needed * 4));
    bytes.set(value, size);
    size = needed;
  }
  if (size > smallBytes) await reserve(size);
  return bytes.subarray(0, size);
}

/**
 * Refuses by the declared length before reading, and stops reading at the limit where none is declared. It calls
 * `reserve` with the largest size that a large body can reach, and again with its size.
 */
export async function readBody(request: Request, limit: number, reserve: Reserve): Promise<Uint8Array> {
  const { headers } = request;
  const length = headers.has('transfer-encoding') ? null : headers.get('content-length');
  const declared = /^\d+$/.test(length ?? '') ? Number(length) : 0;
  assertFits(declared, limit);
  try {
    // A server's own kind of request reads a small body much faster without a stream, and holds it to its length.
    const isNative = Object.getPrototypeOf(request) === Request.prototype;
    if (isNative || declared === 0 || declared > smallBytes)
      return await readStream(request, declared, limit, reserve);
    const bytes = new Uint8Array(await withTimeout(request.arrayBuffer(), 2 * graceMs, tooSlow));
    assertFits(bytes.length, limit);
    return bytes;
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem(
      'invalid-request',
      'The body broke off, or the host read it before the verifier could.',
    );
  }
}
