import type { ServerResponse } from 'node:http';
import { toRecord } from '../engine.js';
import { describeError, type Log } from '../runtime/log.js';
import { Problem, problems, Refusal, RvnError, rvnStatuses } from '../runtime/refusals.js';

export const jsonResponse = (body: object, status = 200, headers?: Record<string, string>): Response =>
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

function toProblem(log: Log, error: unknown): Problem {
  if (error instanceof Problem) return error;
  log({ level: 'error', event: 'request-failed', error: describeError(error) });
  return new Problem('internal', 'The server failed; its log says why.');
}

const buildRetryHeader = ({ retryAfterMs }: Problem): Record<string, string> =>
  retryAfterMs === undefined ? {} : { 'retry-after': String(Math.ceil(retryAfterMs / 1000)) };

/** Only a refusal has `ok: false`, so that a client cannot take an outage for a verdict. */
export function toDeviceErrorReply(log: Log, error: unknown): Response {
  if (error instanceof Refusal) {
    return jsonResponse({ ok: false, reason: error.reason, message: error.message, ...error.fields }, 403);
  }
  const problem = toProblem(log, error);
  const { code, message, retryAfterMs } = problem;
  const { status } = problems[code];
  return jsonResponse({ error: code, message, retryAfterMs }, status, buildRetryHeader(problem));
}

/** REL-ID's docs name the text `error_message`, and its real clients read `error_msg`. */
const buildRvnError = (code: number, text: string) => ({
  response_code: 1,
  error_code: code,
  error_message: text,
  error_msg: text,
});

export function toEnterpriseErrorReply(log: Log, error: unknown, request: Request): Response {
  if (error instanceof RvnError) {
    const body = { ...buildRvnError(error.errorCode, error.message), errors: error.errors };
    return jsonResponse(body, rvnStatuses[error.errorCode]);
  }
  const problem = toProblem(log, error);
  const { status, errorCode } = problems[problem.code];
  // Some HTTP clients send their credentials only when challenged. A browser would open a dialog instead.
  const challenge = status === 401 &&
    !isFromBrowser(request) && { 'www-authenticate': 'Basic realm="stepup", charset="UTF-8"' };
  return jsonResponse(buildRvnError(errorCode, problem.message), status, {
    ...buildRetryHeader(problem),
    ...challenge,
  });
}

/** Express and node:http ignore what a listener returns, so their caller would wait for ever unless `res` is ended. */
export function replyNotMounted(log: Log, res: unknown): Response {
  const message =
    "verifier.fetch takes a Fetch API Request. In Express, Fastify or node:http, mount toNodeHandler(verifier) from 'stepup-verifier/node'.";
  log({ level: 'error', event: 'not-mounted', error: message });
  const body = { error: 'internal', message };
  if (typeof toRecord(res).writeHead === 'function' && !(res as ServerResponse).headersSent) {
    (res as ServerResponse).writeHead(500, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }
  return jsonResponse(body, 500);
}
