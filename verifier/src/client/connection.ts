import { applyJitter, parseRetryAfter } from '../delivery/retry-times.js';
import { EnterpriseError, invalidArgument } from './error.js';
import type { EnterpriseClientOptions } from './types.js';

interface HttpRequest {
  readonly path: string;
  /** JSON text. A request with a body is a POST. */
  readonly body?: string;
  readonly idempotencyKey?: string;
  /** How long the server was asked to hold its reply. */
  readonly waitMs?: number;
  /** A field of the route's reply, which tells a verifier's reply from another server's. */
  readonly expectedField: string;
  readonly signal: AbortSignal | undefined;
}

/** A longer `Retry-After` is reported in the error instead of being waited for. */
const maxRetryAfterMs = 30_000;
const defaultDelaysMs = [250, 500, 1000, 2000, 4000];

const isDuration = (value: unknown) =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 30;

/** Node's `fetch` keeps a code such as ECONNREFUSED in its error's cause. */
const readSystemErrorCode = (fetchError: unknown) =>
  (fetchError as { cause?: { code?: unknown } } | null | undefined)?.cause?.code;

export const isUnavailable = (error: unknown): error is EnterpriseError =>
  error instanceof EnterpriseError && error.code === 'unavailable';

/** Rejects with the signal's reason when it aborts, even if `work` ignores the signal. */
function raceWithAbort<T>(signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal?.reason);
    if (signal?.aborted) stop();
    else signal?.addEventListener('abort', stop, { once: true });
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

export function sleep(ms: number, signal: AbortSignal | undefined): Promise<unknown> {
  let timer: NodeJS.Timeout;
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  return raceWithAbort(signal, elapsed).finally(() => clearTimeout(timer));
}

function parseBaseUrl(url: string | URL): string {
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined;
  const isPlain =
    parsed && /^https?:$/.test(parsed.protocol) && parsed.href === parsed.origin + parsed.pathname;
  if (isPlain) return parsed.href.replace(/\/$/, '');
  throw invalidArgument('url', 'an http or https URL with no credentials, query or fragment');
}

function readReply(response: Response, text: string, expectedField: string): unknown {
  const { status, headers, redirected } = response;
  if (redirected || (status >= 300 && status < 400)) {
    const message = `The server redirected (HTTP ${status}). Set url to the verifier's own address.`;
    throw new EnterpriseError('unexpected-reply', message, { status });
  }
  let body: Record<string, unknown> = {};
  try {
    const json: unknown = JSON.parse(text);
    if (typeof json === 'object') body = { ...json };
  } catch {
    // A proxy's error page is judged by its status alone.
  }
  if (response.ok && body.response_code === 0 && body[expectedField] !== undefined) return body;

  const { error_code: errorCode, error_message: reason, errors } = body;
  const isFromVerifier = typeof errorCode === 'number' && typeof reason === 'string';
  const message = isFromVerifier ? reason : `The reply (HTTP ${status}) is not a verifier's. Is url right?`;
  const retryAfterMs = parseRetryAfter(headers);
  const details = {
    status,
    ...(isFromVerifier && { errorCode }),
    ...(Array.isArray(errors) && { errors }),
    ...(retryAfterMs > 0 && { retryAfterMs }),
  };
  if (status >= 500 || status === 429 || status === 408)
    throw new EnterpriseError('unavailable', isFromVerifier ? message : `HTTP ${status}.`, details);
  throw new EnterpriseError(isFromVerifier ? 'refused' : 'unexpected-reply', message, details);
}

/** Checks the options, and returns the functions that send HTTP requests to one verifier. */
export function connect(options: EnterpriseClientOptions) {
  const { url, headers: credentials, timeoutMs = 30_000, retryDelaysMs = defaultDelaysMs } = options ?? {};
  const base = parseBaseUrl(url);
  if (!timeoutMs || !Array.isArray(retryDelaysMs) || ![timeoutMs, ...retryDelaysMs].every(isDuration))
    throw invalidArgument('timeoutMs and retryDelaysMs', 'whole milliseconds');

  async function buildHeaders(request: HttpRequest): Promise<Record<string, string>> {
    const { body, idempotencyKey, signal } = request;
    const given =
      typeof credentials === 'function'
        ? await raceWithAbort(signal, Promise.resolve(credentials()))
        : credentials;
    try {
      const headers = new Headers(given);
      if (body !== undefined) headers.set('content-type', 'application/json');
      if (idempotencyKey !== undefined) headers.set('idempotency-key', idempotencyKey);
      return Object.fromEntries(headers);
    } catch {
      // The platform's message quotes the value, which is a secret.
      throw new EnterpriseError('invalid-argument', 'headers: a name or value is not valid in HTTP.');
    }
  }

  /** Sends the request once. */
  async function send<Reply>(request: HttpRequest): Promise<Reply> {
    const { path, body, waitMs = 0, expectedField, signal } = request;
    const headers = await buildHeaders(request);
    signal?.throwIfAborted();
    const controller = new AbortController();
    const timeout = () => controller.abort(new Error(`No reply in ${timeoutMs + waitMs} ms.`));
    const timer = setTimeout(timeout, timeoutMs + waitMs);
    const receive = async () => {
      const response = await (options.fetch ?? fetch)(base + path, {
        ...(body === undefined ? { method: 'GET' } : { method: 'POST', body }),
        headers,
        redirect: 'manual',
        signal: controller.signal,
      });
      return [response, await response.text()] as const;
    };
    const [response, text] = await raceWithAbort(signal, raceWithAbort(controller.signal, receive()))
      .catch((cause) => {
        controller.abort();
        signal?.throwIfAborted();
        const why = readSystemErrorCode(cause) ?? cause?.message;
        throw new EnterpriseError('unavailable', `No reply from ${base} (${why}).`, { cause });
      })
      .finally(() => clearTimeout(timer));
    return readReply(response, text, expectedField) as Reply;
  }

  /** Repeats `attempt` while the verifier is unavailable, and tells it whether an earlier try may have succeeded. */
  async function withRetries<T>(
    signal: AbortSignal | undefined,
    attempt: (mayHaveSucceeded: boolean) => Promise<T>,
  ): Promise<T> {
    let mayHaveSucceeded = false;
    for (let tries = 0; ; tries++) {
      try {
        return await attempt(mayHaveSucceeded);
      } catch (error) {
        const delay = retryDelaysMs[tries];
        if (!isUnavailable(error) || delay === undefined) throw error;
        const { retryAfterMs = 0, status, cause } = error;
        if (retryAfterMs > maxRetryAfterMs) throw error;
        mayHaveSucceeded ||= status !== 429 && readSystemErrorCode(cause) !== 'ECONNREFUSED';
        await sleep(Math.max(applyJitter(delay), retryAfterMs), signal);
      }
    }
  }

  return { send, withRetries };
}

export type Connection = ReturnType<typeof connect>;
