import type { IncomingMessage, ServerResponse } from 'node:http';
import { isWatchRequest } from './is-watch-request.js';

/** What express-session adds to a request. */
interface SessionRequest extends IncomingMessage {
  sessionID?: unknown;
  readonly sessionStore?: { get?(id: string, done: (error: unknown, session?: object | null) => void): void };
}

/**
 * Session middleware saves, when the reply is sent, the session that it read when the request arrived. After a slow
 * reply, that undoes a sign-out or sign-in that happened meanwhile. This runs `respond`, and prevents the save if the
 * session has changed. It always prevents it for a watch's request, which must not keep a session alive.
 */
export async function guardSession(
  req: SessionRequest,
  res: ServerResponse,
  respond: () => Promise<Response>,
): Promise<Response> {
  const isWatch = isWatchRequest(req);
  const before = isWatch ? undefined : readStoredSession(req);
  try {
    return await respond();
  } finally {
    if (isWatch && !res.headersSent) res.removeHeader('set-cookie');
    const stored = await before;
    const mayWrite = stored !== undefined && stored === (await readStoredSession(req));
    // Without an id, express-session neither saves nor touches, and sets no cookie. Removing `req.session` would
    // do the same, but would destroy the session under `unset: 'destroy'`.
    if (!mayWrite && req.sessionStore) req.sessionID = undefined;
  }
}

/** Reads the stored session as JSON without its cookie, whose expiry changes. A missing or unreadable one is undefined. */
async function readStoredSession({ sessionID, sessionStore }: SessionRequest): Promise<string | undefined> {
  if (typeof sessionID !== 'string' || !sessionStore?.get) return undefined;
  return new Promise<object | null | undefined>((resolve, reject) =>
    sessionStore.get?.(sessionID, (error, session) => (error ? reject(error) : resolve(session))),
  )
    .then((session) => (session ? JSON.stringify({ ...session, cookie: undefined }) : undefined))
    .catch(() => undefined);
}
