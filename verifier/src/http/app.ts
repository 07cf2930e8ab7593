import { TrieRouter } from 'hono/router/trie-router';
import { tryDecode } from 'hono/utils/url';
import { describe, toRecord } from '../engine.js';
import type { Awaitable } from '../runtime/hooks.js';
import type { Log } from '../runtime/log.js';
import { Problem, Refusal, RvnError } from '../runtime/refusals.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Database } from '../storage/database.js';
import { toKey } from '../storage/key.js';
import { Store } from '../storage/store.js';
import { readBody } from './body.js';
import { BodyBudget, type BudgetClaim } from './body-budget.js';
import { classifyForRateLimit, createRateLimit } from './rate-limit.js';
import { jsonResponse, replyNotMounted, toDeviceErrorReply, toEnterpriseErrorReply } from './replies.js';
import type { AuthenticatedRoute, Call, OpenRoute, Route, User } from './route.js';
import { readPath } from './url.js';

/** What differs between the two kinds of caller. */
const sides = {
  enterprise: {
    hook: 'authenticateEnterprise',
    idField: 'enterpriseId',
    success: {},
    errorReply: toEnterpriseErrorReply,
    // `controls` may be thousands of empty objects, which take many times their text once they are parsed.
    memoryPerByte: 16,
  },
  device: {
    hook: 'authenticateUser',
    idField: 'userId',
    success: { ok: true },
    errorReply: toDeviceErrorReply,
    memoryPerByte: 1,
  },
} as const;

type Side = (typeof sides)[keyof typeof sides];

/** Who is calling. */
export interface HttpHooks {
  /** The id of the signed-in user behind a `/device` request, or nothing. It must not read the body. */
  authenticateUser(request: Request): Awaitable<string | undefined | null>;
  /** The id of the enterprise behind a request, or nothing. `basicAuth` makes one. */
  authenticateEnterprise(request: Request): Awaitable<string | undefined | null>;
}

interface HttpLimits {
  readonly bodyBytes: number;
  readonly inFlightBodyBytes: number;
  readonly userRequestsPerMinute: number;
  readonly enterpriseRequestsPerMinute: number;
}

interface AppDependencies extends Runtime {
  readonly database: Database;
  readonly settings: HttpHooks & { readonly basePath: string; readonly limits: HttpLimits };
  readonly isClosed: () => boolean;
}

/** Returns the function that serves the routes. Its `res` is what a Node server passes when it is mounted by mistake. */
export function createApp(deps: AppDependencies, routes: readonly Route[]) {
  const { log, hooks, database, settings, isClosed } = deps;
  const { basePath, limits } = settings;
  // A whole Hono app would keep a context of more than a kilobyte for each long poll.
  const router = new TrieRouter<Route>();
  for (const route of routes) router.add(route.method, basePath + route.path, route);
  const budget = new BodyBudget(limits.inFlightBodyBytes);
  const rateLimits = {
    enterprise: createRateLimit(limits.enterpriseRequestsPerMinute),
    device: createRateLimit(limits.userRequestsPerMinute),
  };

  function assertOpen(): void {
    if (isClosed()) throw new Problem('unavailable', 'The server is shutting down.');
  }

  async function authenticate({ hook }: Side, request: Request): Promise<Call['caller']> {
    const identify = settings[hook];
    const id = hooks.readId(hook, await hooks.call(hook, () => identify(request)));
    if (id === undefined) throw new Problem('unauthenticated', 'The credentials are missing or wrong.');
    return { id, key: toKey(id), request };
  }

  async function serve(route: AuthenticatedRoute, request: Request, id: string): Promise<Response> {
    const side = sides[route.side];
    // The fence is set before any hook runs, since an erasure must also stop a request that waits in one.
    const store = Store.forWorkSince(database, Date.now());
    let claim: BudgetClaim | undefined;
    let caller: Call['caller'] | undefined;
    try {
      assertOpen();
      caller = await authenticate(side, request);
      const { key } = caller;
      rateLimits[route.side](key, classifyForRateLimit(route));
      const reserve = (bytes: number) => {
        claim ??= budget.open(side.memoryPerByte);
        return claim.resize(`${side.idField}:${key}`, bytes);
      };
      const read = (maxBytes = limits.bodyBytes) => readBody(request, maxBytes, reserve);
      const body = await route.handle({ caller, store, id, readBody: read });
      return jsonResponse({ ...side.success, ...body });
    } catch (error) {
      logRefusal(log, route, id, caller, error);
      return side.errorReply(log, error, request);
    } finally {
      claim?.release();
    }
  }

  async function serveOpen({ handle }: OpenRoute): Promise<Response> {
    try {
      assertOpen();
      return jsonResponse(await handle(undefined));
    } catch (error) {
      return toDeviceErrorReply(log, error);
    }
  }

  function dispatch(method: string, request: Request): Awaitable<Response> {
    const path = readPath(request);
    const [route, params] = router.match(method, path)[0][0] ?? [];
    if (route?.side === 'open') return serveOpen(route);
    if (route) return serve(route, request, tryDecode(String(params?.id ?? ''), decodeURIComponent));
    const { errorReply } = path.startsWith(`${basePath}/device/`) ? sides.device : sides.enterprise;
    return errorReply(
      log,
      new Problem('unknown-path', `No route for ${request.method} ${describe(path)}.`),
      request,
    );
  }

  const serveHead = async (request: Request) => new Response(null, await dispatch('GET', request));

  return (request: Request, res?: unknown): Awaitable<Response> => {
    if (!isFetchRequest(request)) return replyNotMounted(log, res);
    return request.method === 'HEAD' ? serveHead(request) : dispatch(request.method, request);
  };
}

const isFetchRequest = (request: unknown) => typeof toRecord(toRecord(request).headers).get === 'function';

const uuidPattern = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Of the caller's own text, only a well-formed notification id gets into the log. */
function logRefusal(
  log: Log,
  route: AuthenticatedRoute,
  id: string,
  caller: User | undefined,
  error: unknown,
): void {
  const { hook, idField } = sides[route.side];
  const about = {
    route: route.path,
    ...(caller && { [idField]: caller.id }),
    ...(uuidPattern.test(id) && !route.omitsIdFromLog && { notificationId: id.toLowerCase() }),
  };
  if (error instanceof Refusal) {
    log({ level: 'info', event: 'refused', ...about, reason: error.reason, detail: error.fields.detail });
  } else if (error instanceof RvnError) {
    log({ level: 'info', event: 'refused', ...about, errorCode: error.errorCode });
  } else if (error instanceof Problem) {
    const { code } = error;
    if (code === 'unauthenticated') log({ level: 'warn', event: code, ...about, hook });
    if (code === 'rate-limited') log({ level: 'warn', event: code, ...about, error: error.message });
    if (code === 'invalid-request' || code === 'too-large')
      log({ level: 'info', event: 'refused', ...about, reason: code });
  }
}
