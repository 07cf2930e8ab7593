import type { IncomingMessage } from 'node:http';
import { isJson } from '../http/body.js';
import { Problem } from '../runtime/refusals.js';

type ParsedRequest = IncomingMessage & { body?: unknown; rawBody?: unknown };

const invalid = (message: string) => new Problem('invalid-request', message);

const isRaw = (body: unknown): body is string | Uint8Array<ArrayBuffer> =>
  typeof body === 'string' || ArrayBuffer.isView(body);

/** The host's `JSON.parse` may have rounded an unsafe integer into another user's id or another amount. */
function rejectRoundedNumber(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw invalid("The server's body parser rounded a large number. Send it as text.");
  }
  return value;
}

function recoverBody(request: Request, { body, rawBody }: ParsedRequest): string | Uint8Array<ArrayBuffer> {
  if (isRaw(rawBody)) return rawBody;
  if (isRaw(body)) return body;
  if (body === undefined)
    throw invalid('The server read the body before the verifier, and kept no req.body.');
  if (!isJson(request)) throw invalid('Expected the header Content-Type: application/json.');
  try {
    return JSON.stringify(body, rejectRoundedNumber);
  } catch (error) {
    throw error instanceof RangeError ? invalid('The body is nested too deep.') : error;
  }
}

/** If the host's body parser has consumed the stream, returns a copy of the request with the body that it kept. */
export function withParsedBody(request: Request, req: ParsedRequest): Request {
  const { method, url, headers } = request;
  if (method !== 'POST' || !(req.readableDidRead || req.readableEnded)) return request;
  // The stream is lazy, so the body is built only after the caller and the declared length have been checked.
  const body = new ReadableStream(
    {
      pull(controller) {
        const kept = recoverBody(request, req);
        controller.enqueue(typeof kept === 'string' ? Buffer.from(kept) : kept);
        controller.close();
      },
    },
    { highWaterMark: 0 },
  );
  const init = { method, headers: [...headers], body, duplex: 'half', signal: request.signal };
  return new Request(url, init);
}
