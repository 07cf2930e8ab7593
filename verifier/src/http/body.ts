import { Problem } from '../runtime/refusals.js';

export const isJson = ({ headers }: Request): boolean =>
  /^application\/json\s*(;|$)/i.test(headers.get('content-type') ?? '');

/** Another site's page cannot send this content type without the host's CORS consent, so it cannot ride a cookie. */
export function assertJson(request: Request): void {
  if (!isJson(request))
    throw new Problem('invalid-request', 'Expected the header Content-Type: application/json.');
}

/** Refuses by the declared length before reading, and stops reading at the limit where none is declared. */
export async function readBody(request: Request, limit: number): Promise<Uint8Array> {
  const assertFits = (size: number) => {
    if (size > limit) throw new Problem('too-large', `The body is over the limit of ${limit} bytes.`);
  };
  const declared = request.headers.has('transfer-encoding') ? null : request.headers.get('content-length');
  assertFits(Number(declared));
  try {
    if (declared !== null) {
      const bytes = new Uint8Array(await request.arrayBuffer());
      assertFits(bytes.length);
      return bytes;
    }
    const chunks: Uint8Array[] = [];
    const reader = request.body?.getReader();
    let size = 0;
    for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
      size += part.value.length;
      assertFits(size);
      chunks.push(part.value);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem(
      'invalid-request',
      'The body broke off, or the host read it before the verifier could.',
    );
  }
}
