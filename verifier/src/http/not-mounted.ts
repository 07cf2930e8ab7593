import type { ServerResponse } from 'node:http';
import type { Log } from '../runtime/log.js';
import { json } from './replies.js';

const message =
  "verifier.fetch takes a Fetch API Request. In Express, Fastify or node:http, mount toNodeHandler(verifier) from 'stepup-verifier/node'.";

export const isFetchRequest = (request: unknown): request is Request =>
  typeof Object(Object(request).headers).get === 'function';

/** Express and node:http ignore what a listener returns, so their caller would wait for ever unless `res` is ended. */
export function replyNotMounted(log: Log, res: unknown): Response {
  log({ level: 'error', event: 'not-mounted', error: message });
  const body = { error: 'internal', message };
  if (typeof Object(res).writeHead === 'function' && !(res as ServerResponse).headersSent) {
    (res as ServerResponse).writeHead(500, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }
  return json(body, 500);
}
