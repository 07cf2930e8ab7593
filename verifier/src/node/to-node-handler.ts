import type { IncomingMessage, ServerResponse } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { withParsedBody } from './parsed-body.js';
import { guardSession } from './session-guard.js';

/** The symbol is in the global registry, because a program may load this module both as ESM and as CommonJS. */
const nodeRequestKey = Symbol.for('stepup-verifier.nodeRequest');

/**
 * Makes a `(req, res)` listener for `node:http`, Express or Fastify. It serves the routes from `req.url`, also behind
 * a body parser, aborts `request.signal` when the client goes away, and never rejects.
 *
 * @remarks
 * It replaces no global. So the `request` that a hook gets cannot be passed to `fetch` or `new Request`: pass its
 * `headers`.
 *
 * It keeps a late reply from restoring an express-session that has ended. For a watch's request, the session is
 * neither saved nor touched, and cookies that were already set are dropped. Middleware that must keep a change then
 * calls `req.session.save()`. Any other request saves the session only if the stored one has not changed meanwhile,
 * which costs up to two more reads of the store.
 *
 * A body parser that runs first reads a body before the caller is known, and outside the verifier's memory budget, so
 * limit anonymous traffic at your proxy. Unless the parser keeps the bytes in `req.rawBody`, `generateRVN` cannot
 * report two equal keys, and refuses a number over 2^53, which the parser has rounded. Send such a number as text.
 *
 * @example
 * ```ts
 * import express from 'express';
 * import { toNodeHandler } from 'stepup-verifier/node';
 *
 * const app = express();
 * app.use('/stepup', toNodeHandler(verifier));
 * ```
 */
export function toNodeHandler(verifier: {
  fetch(request: Request): Promise<Response>;
}): (req: IncomingMessage, res: ServerResponse) => Promise<void> {
  if (typeof verifier?.fetch !== 'function') {
    throw new TypeError('toNodeHandler: expected a verifier, as `await createVerifier(options)` gives it.');
  }
  const listener = getRequestListener(
    (received, { incoming, outgoing }) => {
      const req = incoming as IncomingMessage;
      const request = Object.defineProperty(withParsedBody(received, req), nodeRequestKey, { value: req });
      return guardSession(req, outgoing as ServerResponse, () => verifier.fetch(request));
    },
    // HTTP/1.0, which some health checks speak, may name no host.
    { overrideGlobalObjects: false, hostname: 'localhost' },
  );
  return async (req, res) => {
    // A client that left during the host's middleware has had its `close` event, so nothing would end its wait.
    if (!res.destroyed) await listener(req, res);
  };
}

/**
 * Returns the host's own `req` behind the `request` that a hook was given, with whatever its middleware put there.
 * Throws where the request did not come through `toNodeHandler`.
 *
 * @example
 * ```ts
 * import { nodeRequestOf } from 'stepup-verifier/node';
 *
 * const authenticateUser = (request: Request) => nodeRequestOf<{ user?: { id: string } }>(request).user?.id;
 * ```
 */
export function nodeRequestOf<Req = IncomingMessage>(request: Request): Req {
  const req = (request as { [nodeRequestKey]?: Req } | undefined)?.[nodeRequestKey];
  if (req) return req;
  // The log withholds the message of an error that a hook throws, but shows its code.
  throw Object.assign(new TypeError('nodeRequestOf: this request did not come through toNodeHandler.'), {
    code: 'not-from-toNodeHandler',
  });
}
