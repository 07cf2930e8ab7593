import { Hono } from 'hono';
import { describe } from '../engine.js';
import type { Caller, Context } from '../runtime/context.js';
import { Problem } from '../runtime/refusals.js';
import { readBody } from './body.js';
import { BodyBudget, type Claim } from './body-budget.js';
import { isFetchRequest, replyNotMounted } from './not-mounted.js';
import { createRateLimit, rateKindOf } from './rate-limit.js';
import { deviceErrorReply, json } from './replies.js';
import type { OpenRoute, Route, Routes } from './route.js';
import { authenticate, logRefusal, type Side, sides } from './sides.js';
import { pathOf, queryOf } from './url.js';

/** `res` is what a Node server passes when it is given `fetch` by mistake. */
export function createApp(
  context: Context,
  features: readonly Routes[],
  isClosed: () => boolean,
): { fetch(request: Request, res?: unknown): Response | Promise<Response> } {
  const { basePath, limits } = context.settings;
  const app = new Hono({ getPath: pathOf });
  const budget = new BodyBudget(limits.inFlightBodyBytes);

  function assertOpen(): void {
    if (isClosed()) throw new Problem('unavailable', 'The server is shutting down.');
  }

  // Each handler catches for itself: `app.onError` lets through whatever is thrown that is no Error.
  function serve(side: Side, routes: readonly Route[]): void {
    const countRequest = createRateLimit(limits[side.rate]);
    for (const route of routes) {
      app.on(route.method, basePath + route.path, async ({ req }) => {
        const [request, id] = [req.raw, req.param('id') ?? ''];
        // Before any hook runs, since an erasure must also stop a request that waits in one.
        const store = context.store.forWorkSince(Date.now());
        let claim: Claim | undefined;
        let caller: Caller | undefined;
        try {
          assertOpen();
          caller = await authenticate(context, side, request);
          countRequest(caller.key, rateKindOf(route));
          const { key } = caller;
          const reply = await route.handle({
            context: { ...context, store },
            caller,
            id,
            query: () => queryOf(request),
            readBody: (limit) =>
              readBody(request, limit, (bytes) => {
                claim ??= budget.open(side.memoryPerByte);
                return claim.resize(`${side.idField}:${key}`, bytes);
              }),
          });
          return json({ ...side.success, ...reply });
        } catch (error) {
          logRefusal(context, side, { route: route.path, id, caller }, error);
          return side.errorReply(context, error, request);
        } finally {
          claim?.release();
        }
      });
    }
  }

  function serveOpen({ method, path, handle }: OpenRoute): void {
    app.on(method, basePath + path, async ({ req }) => {
      try {
        assertOpen();
        return json(await handle({ context, id: req.param('id') ?? '', query: () => queryOf(req.raw) }));
      } catch (error) {
        return deviceErrorReply(context, error);
      }
    });
  }

  for (const name of ['enterprise', 'device'] as const) {
    serve(
      sides[name],
      features.flatMap((feature) => feature[name] ?? []),
    );
  }
  for (const route of features.flatMap(({ open = [] }) => open)) serveOpen(route);
  app.notFound(({ req: { method, path, raw } }) => {
    const { errorReply } = path.startsWith(`${basePath}/device/`) ? sides.device : sides.enterprise;
    return errorReply(context, new Problem('unknown-path', `No route for ${method} ${describe(path)}.`), raw);
  });

  return {
    fetch: (request, res) =>
      isFetchRequest(request) ? app.fetch(request) : replyNotMounted(context.log, res),
  };
}
