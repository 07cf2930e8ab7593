import { Hono, type HonoRequest } from 'hono';
import type { Caller, Context } from '../context.js';
import { describe } from '../engine.js';
import { Problem } from '../refusals.js';
import { deviceRoutes } from './device-routes.js';
import { enterpriseRoutes } from './enterprise-routes.js';
import { createGate } from './gate.js';
import { deviceErrorReply, enterpriseErrorReply, json } from './replies.js';
import type { Route } from './route.js';

export function createApp(context: Context, isClosed: () => boolean): Hono {
  const { basePath, limits } = context.settings;
  const app = new Hono();

  const errorReply = (error: unknown, { path, raw }: HonoRequest) =>
    path.startsWith(`${basePath}/device/`)
      ? deviceErrorReply(context, error)
      : enterpriseErrorReply(context, error, raw);

  function serve(routes: readonly Route[], gate: (request: Request) => Promise<Caller>, head?: object): void {
    for (const { method, path, handle } of routes) {
      app.on(method, basePath + path, async ({ req }) => {
        // Not `app.onError`, which lets through whatever is thrown that is no Error.
        try {
          if (isClosed()) throw new Problem('unavailable', 'The server is shutting down.');
          const call = {
            context,
            caller: await gate(req.raw),
            id: req.param('id') ?? '',
            query: () => req.query(),
          };
          return json({ ...head, ...(await handle(call)) });
        } catch (error) {
          return errorReply(error, req);
        }
      });
    }
  }

  serve(enterpriseRoutes, createGate(context, 'authenticateEnterprise', limits.enterpriseRequestsPerMinute));
  serve(deviceRoutes, createGate(context, 'authenticateUser', limits.userRequestsPerMinute), { ok: true });
  app.notFound(({ req }) =>
    errorReply(new Problem('unknown-path', `No route for ${req.method} ${describe(req.path)}.`), req),
  );
  return app;
}
