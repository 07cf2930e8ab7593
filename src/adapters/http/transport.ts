import { StepUpError, throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import type { Verdict, VerifierClientOptions } from './types.js';

interface Call {
  readonly method: 'GET' | 'POST' | 'DELETE';
  /** The path below `/device`. */
  readonly path: string;
  readonly body?: object;
  readonly signal?: AbortSignal | undefined;
  /** Called just before `fetch`. A throw keeps the request from leaving. */
  readonly onSend?: (() => void) | undefined;
}

export interface Reply {
  readonly call: Call;
  readonly status: number;
  /** Empty if the reply was not a JSON object, such as a proxy's error page. */
  readonly body: Readonly<Record<string, unknown>>;
}

export type Send = (call: Call) => Promise<Reply>;

const describeCall = ({ method, path }: Call) => `${method} /device${path.replace(/\?.*/, '')}`;

export function createTransport(options: VerifierClientOptions): Send {
  const url: unknown = options?.url;
  if (typeof url !== 'string' || !/^(https?:\/\/[^/?#\s]+|\/|$)[^?#\s]*$/i.test(url)) {
    throwInvalidOption('url', url, 'an http or https URL, or a path from the root, with no query');
  }
  const root = `${url.replace(/\/+$/, '')}/device`;
  const { headers, credentials } = options;

  return async (call) => {
    const { method, path, body, signal } = call;
    let response: Response;
    let replyBody: Reply['body'];
    try {
      const requestHeaders = new Headers(typeof headers === 'function' ? await headers() : headers);
      requestHeaders.set('accept', 'application/json');
      if (body) requestHeaders.set('content-type', 'application/json');
      call.onSend?.();
      response = await (options.fetch ?? fetch)(root + path, {
        method,
        headers: requestHeaders,
        // Following a 307 would post the password to wherever it points.
        redirect: 'error',
        ...(body && { body: JSON.stringify(body) }),
        ...(signal && { signal }),
        ...(credentials && { credentials }),
      });
      replyBody = parseBody(response, await response.text());
    } catch (cause) {
      throw new StepUpError('no-reply', `${describeCall(call)} got no reply.`, { cause, detail: 'no-reply' });
    }
    if (wasRedirected(response, root + path)) {
      const message = `${describeCall(call)} was redirected, and this fetch followed. Pass a fetch that obeys \`redirect: 'error'\`, and the verifier's final URL.`;
      throw new StepUpError('invalid-reply', message, { detail: 'redirected' });
    }
    return { call, status: response.status, body: replyBody };
  };
}

/**
 * Normalises a URL for comparison, and drops its query. This is written by hand, because React Native's `URL` is
 * incomplete.
 */
const normalizeUrl = (url: string) =>
  url
    .replace(/[?#].*/, '')
    .replace(/^(https:\/\/[^/]+):443\/|^(http:\/\/[^/]+):80\//i, '$1$2/')
    .replace(/[^!-~]+/g, encodeURI)
    .replace(/%([0-7][\da-f])/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .toLowerCase();

/** React Native's `fetch` follows every redirect, and only the reply's `url` shows that it did. */
function wasRedirected({ redirected, url }: Response, requestedUrl: string): boolean {
  if (redirected !== undefined || !url) return redirected === true;
  return requestedUrl.startsWith('/')
    ? !normalizeUrl(url).endsWith(normalizeUrl(requestedUrl))
    : normalizeUrl(url) !== normalizeUrl(requestedUrl);
}

/** Throws for a truncated verdict, which `expo/fetch` resolves as if it were complete. */
function parseBody(response: Response, text: string): Reply['body'] {
  try {
    return toRecord(JSON.parse(text));
  } catch {
    const beganAsJson = text ? text.startsWith('{') : response.headers?.get('content-type')?.includes('json');
    // The parser's own error is not passed on, because it quotes the text.
    if (beganAsJson && [200, 403].includes(response.status)) throw new Error('The reply was cut short.');
    return {};
  }
}

const detailsByStatus: Readonly<Record<number, string>> = {
  401: 'unauthenticated',
  413: 'too-large',
  429: 'rate-limited',
  502: 'unavailable',
  503: 'unavailable',
  504: 'unavailable',
};

/** Builds the error for a reply that is no verdict. Its `detail` lets a host tell an ended session from an outage. */
export function invalidReplyError({ call, status, body: { error, message } }: Reply): StepUpError {
  const isVerifierError = typeof error === 'string' && typeof message === 'string';
  const description = isVerifierError ? `(${error}): ${message}` : "with a body that is not the verifier's.";
  return new StepUpError('invalid-reply', `${describeCall(call)} got HTTP ${status} ${description}`, {
    cause: { status, ...(isVerifierError && { error }) },
    // The host's own middleware, or a proxy, may answer before the verifier does.
    detail: isVerifierError ? error : detailsByStatus[status],
  });
}

/** Reads a refusal, or a pass that has all of `fields`. Throws for any other reply. */
export function readVerdict<Fields>(reply: Reply, ...fields: (keyof Fields & string)[]): Verdict<Fields> {
  const { status, body } = reply;
  const isPass = status === 200 && body.ok === true && fields.every((field) => body[field] !== undefined);
  const isRefusal = status === 403 && body.ok === false && typeof body.reason === 'string';
  if (!isPass && !isRefusal) throw invalidReplyError(reply);
  return body as Verdict<Fields>;
}

/** Reads a pass from a route that never refuses. Throws for any other reply. */
export function requirePass<Fields>(reply: Reply, ...fields: (keyof Fields & string)[]): Fields {
  const verdict = readVerdict<Fields>(reply, ...fields);
  if (!verdict.ok) throw invalidReplyError(reply);
  return verdict;
}
