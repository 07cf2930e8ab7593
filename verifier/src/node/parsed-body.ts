import type { IncomingMessage } from 'node:http';
import { isJson } from '../http/body.js';
import { Problem } from '../runtime/refusals.js';

type ParsedRequest = IncomingMessage & { body?: unknown; rawBody?: unknown };

const isRaw = (body: unknown): body is string | Uint8Array<ArrayBuffer> =>
  typeof body === 'string' || ArrayBuffer.isView(body);

/** `JSON.parse` has rounded such a number, and what is left of it could be another user's id or another amount. */
function keepExact(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw new Problem('invalid-request', "The server's body parser rounded a large number. Send it as text.");
  }
  return value;
}

function bodyOf(request: Request, { body, rawBody }: ParsedRequest): string | Uint8Array<ArrayBuffer> {
  if (isRaw(rawBody)) return rawBody;
  if (isRaw(body)) return body;
  if (body === undefined) {
    throw new Problem(
      'invalid-request',
      'The server read the body before the verifier, and kept no req.body.',
    );
  }
  if (!isJson(request)) {
    throw new Problem('invalid-request', 'Expected the header Content-Type: application/json.');
  }
  try {
    return JSON.stringify(body, keepExact);
  } catch (error) {
    throw error instanceof RangeError
      ? new Problem('invalid-request', 'The body is nested too deep.')
      : error;
  }
}

/** Where the host's parser has emptied the stream, the same request with the body that the parser kept. */
export function withParsedBody(request: Request, req: ParsedRequest): Request {
  const { method, url, headers } = request;
  if (method !== 'POST' || !(req.readableDidRead || req.readableEnded)) return request;
  // Pulled only once the caller is known, and the declared length is within the limit.
  const body = new ReadableStream(
    {
      pull(controller) {
        const kept = bodyOf(request, req);
        controller.enqueue(typeof kept === 'string' ? Buffer.from(kept) : kept);
        controller.close();
      },
    },
    { highWaterMark: 0 },
  );
  const init = { method, headers: [...headers], body, duplex: 'half', signal: request.signal };
  return new Request(url, init);
}
