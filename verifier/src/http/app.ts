import { Hono, type HonoRequest } from 'hono';
import { describe } from '../engine.js';
import type { Caller, Context } from '../runtime/context.js';
import { Problem } from '../runtime/refusals.js';
import { createAuthenticator } from './authenticate.js';
import { deviceErrorReply, enterpriseErrorReply, json } from './replies.js';
import type { Route, Routes } from './route.js';

export function createApp(context: Context, features: readonly Routes[], isClosed: () => boolean): Hono {
  const { basePath, limits } = context.settings;
  const app = new Hono();

  const errorReply = (error: unknown, { path, raw }: HonoRequest) =>
    path.startsWith(`${basePath}/device/`)
      ? deviceErrorReply(context, error)
      : enterpriseErrorReply(context, error, raw);

  function serve(
    routes: readonly Route[],
    authenticate: (request: Request) => Promise<Caller>,
    head?: object,
  ): void {
    for (const { method, path, handle } of routes) {
      app.on(method, basePath + path, async ({ req }) => {
        // Not `app.onError`, which lets through whatever is thrown that is no Error.
        try {
          if (isClosed()) throw new Problem('unavailable', 'The server is shutting down.');
          const call = {
            context,
            caller: await authenticate(req.raw),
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

  serve(
    features.flatMap(({ enterprise = [] }) => enterprise),
    createAuthenticator(context, 'authenticateEnterprise', limits.enterpriseRequestsPerMinute),
  );
  serve(
    features.flatMap(({ device = [] }) => device),
    createAuthenticator(context, 'authenticateUser', limits.userRequestsPerMinute),
    { ok: true },
  );
  for (const { method, path, handle } of features.flatMap(({ open = [] }) => open)) {
    app.on(method, basePath + path, async ({ req }) => {
      try {
        if (isClosed()) throw new Problem('unavailable', 'The server is shutting down.');
        return json(await handle({ context, id: req.param('id') ?? '', query: () => req.query() }));
      } catch (error) {
        return deviceErrorReply(context, error);
      }
    });
  }
  app.notFound(({ req }) =>
    errorReply(new Problem('unknown-path', `No route for ${req.method} ${describe(req.path)}.`), req),
  );
  return app;
}
