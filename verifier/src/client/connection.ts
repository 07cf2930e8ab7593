import { applyJitter, parseRetryAfter } from '../delivery/retry-times.js';
import { EnterpriseError } from './error.js';
import type { EnterpriseClientOptions } from './types.js';

interface Exchange {
  readonly path: string;
  /** JSON. With it the method is POST. */
  readonly body?: string;
  readonly idempotencyKey?: string;
  /** How long the server was asked to hold its reply. */
  readonly waitMs?: number;
  /** A field that the route's reply has, and a stranger's would not. */
  readonly expects: string;
  readonly signal: AbortSignal | undefined;
}

/** A longer `Retry-After` is passed on in the error, and not slept through. */
const longestPauseMs = 30_000;

const isDuration = (value: unknown) =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 30;

export const isUnavailable = (error: unknown): error is EnterpriseError =>
  error instanceof EnterpriseError && error.code === 'unavailable';

/** Rejects with the signal's reason, also where `work` takes no notice of it. */
function unless<T>(signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal?.reason);
    if (signal?.aborted) stop();
    else signal?.addEventListener('abort', stop, { once: true });
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

export function pause(ms: number, signal: AbortSignal | undefined): Promise<unknown> {
  let timer: NodeJS.Timeout;
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  return unless(signal, elapsed).finally(() => clearTimeout(timer));
}

function baseOf(url: string | URL): string {
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined;
  const isPlain =
    parsed && /^https?:$/.test(parsed.protocol) && parsed.href === parsed.origin + parsed.pathname;
  if (isPlain) return parsed.href.replace(/\/$/, '');
  const expected = 'an http or https URL with no credentials, query or fragment';
  throw new EnterpriseError('invalid-argument', `url: expected ${expected}.`);
}

function readReply(response: Response, text: string, expects: string): unknown {
  const { status, headers, redirected } = response;
  if (redirected || (status >= 300 && status < 400)) {
    const message = `The server redirected (HTTP ${status}). Set url to the verifier's own address.`;
    throw new EnterpriseError('unexpected-reply', message, { status });
  }
  let body: Record<string, unknown> = {};
  try {
    body = Object(JSON.parse(text));
  } catch {
    // A proxy's error page is judged by its status alone.
  }
  if (response.ok && body.response_code === 0 && body[expects] !== undefined) return body;

  const { error_code: errorCode, error_message: reason, errors } = body;
  const isVerifiers = typeof errorCode === 'number' && typeof reason === 'string';
  const message = isVerifiers ? reason : `The reply (HTTP ${status}) is not a verifier's. Is url right?`;
  const retryAfterMs = parseRetryAfter(headers);
  const details = {
    status,
    ...(isVerifiers && { errorCode }),
    ...(Array.isArray(errors) && { errors }),
    ...(retryAfterMs > 0 && { retryAfterMs }),
  };
  if (status >= 500 || status === 429 || status === 408)
    throw new EnterpriseError('unavailable', isVerifiers ? message : `HTTP ${status}.`, details);
  throw new EnterpriseError(isVerifiers ? 'refused' : 'unexpected-reply', message, details);
}

/** HTTP to one verifier. */
export function connect(options: EnterpriseClientOptions) {
  const {
    url,
    headers: credentials,
    timeoutMs = 30_000,
    retryDelaysMs = [250, 500, 1000, 2000, 4000],
  } = options ?? {};
  const base = baseOf(url);
  if (!timeoutMs || !Array.isArray(retryDelaysMs) || ![timeoutMs, ...retryDelaysMs].every(isDuration))
    throw new EnterpriseError(
      'invalid-argument',
      'timeoutMs and retryDelaysMs: expected whole milliseconds.',
    );

  async function headersFor({ body, idempotencyKey, signal }: Exchange): Promise<Record<string, string>> {
    const given =
      typeof credentials === 'function' ? await unless(signal, Promise.resolve(credentials())) : credentials;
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

  /** One try. */
  async function send<Reply>(exchange: Exchange): Promise<Reply> {
    const { path, body, waitMs = 0, expects, signal } = exchange;
    const headers = await headersFor(exchange);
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
    const [response, text] = await unless(signal, unless(controller.signal, receive()))
      .catch((cause) => {
        controller.abort();
        signal?.throwIfAborted();
        const why = cause?.cause?.code ?? cause?.message;
        throw new EnterpriseError('unavailable', `No reply from ${base} (${why}).`, { cause });
      })
      .finally(() => clearTimeout(timer));
    return readReply(response, text, expects) as Reply;
  }

  /** Repeats `attempt` while it gets no verdict. `mayBeDone` says that an earlier try may have taken effect. */
  async function retrying<T>(
    signal: AbortSignal | undefined,
    attempt: (mayBeDone: boolean) => Promise<T>,
  ): Promise<T> {
    let mayBeDone = false;
    for (let tries = 0; ; tries++) {
      try {
        return await attempt(mayBeDone);
      } catch (error) {
        const delay = retryDelaysMs[tries];
        if (!isUnavailable(error) || delay === undefined) throw error;
        const { retryAfterMs = 0, status, cause } = error;
        if (retryAfterMs > longestPauseMs) throw error;
        mayBeDone ||= status !== 429 && Object(cause).cause?.code !== 'ECONNREFUSED';
        await pause(Math.max(applyJitter(delay), retryAfterMs), signal);
      }
    }
  }

  return { send, retrying };
}

export type Connection = ReturnType<typeof connect>;
