import type { Context } from '../runtime/context.js';
import { accountOf } from '../runtime/log.js';
import { Problem, problems, Refusal, RvnError, rvnStatuses } from '../runtime/refusals.js';

export const json = (body: object, status = 200, headers?: Record<string, string>): Response =>
  new Response(JSON.stringify(body), {
    status,
    headers: {
      'content-type': 'application/json',
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      ...headers,
    },
  });

export const isFromBrowser = ({ headers }: Request): boolean =>
  headers.has('origin') || headers.has('sec-fetch-site');

function problemOf({ log }: Context, error: unknown): Problem {
  if (error instanceof Problem) return error;
  log({ level: 'error', event: 'request-failed', error: accountOf(error) });
  return new Problem('internal', 'The server failed; its log says why.');
}

const retryHeader = ({ retryAfterMs }: Problem): Record<string, string> =>
  retryAfterMs === undefined ? {} : { 'retry-after': String(Math.ceil(retryAfterMs / 1000)) };

/** Only a refusal has `ok: false`, so that a client cannot take an outage for a verdict. */
export function deviceErrorReply(context: Context, error: unknown): Response {
  if (error instanceof Refusal) {
    return json({ ok: false, reason: error.reason, message: error.message, ...error.fields }, 403);
  }
  const problem = problemOf(context, error);
  const { code, message, retryAfterMs } = problem;
  return json({ error: code, message, retryAfterMs }, problems[code].status, retryHeader(problem));
}

/** REL-ID's docs name the text `error_message`, and its real clients read `error_msg`. */
const rvnError = (code: number, text: string) => ({
  response_code: 1,
  error_code: code,
  error_message: text,
  error_msg: text,
});

export function enterpriseErrorReply(context: Context, error: unknown, request: Request): Response {
  if (error instanceof RvnError) {
    return json(
      { ...rvnError(error.errorCode, error.message), errors: error.errors },
      rvnStatuses[error.errorCode],
    );
  }
  const problem = problemOf(context, error);
  const { status, errorCode } = problems[problem.code];
  // Some HTTP clients send their credentials only when challenged. A browser would open a dialog instead.
  const challenge = status === 401 &&
    !isFromBrowser(request) && { 'www-authenticate': 'Basic realm="stepup", charset="UTF-8"' };
  return json(rvnError(errorCode, problem.message), status, { ...retryHeader(problem), ...challenge });
}
