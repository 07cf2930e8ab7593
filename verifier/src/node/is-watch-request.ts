/** What a Node, Express, Fastify or Fetch request has in common. */
interface RequestLine {
  readonly method?: string | undefined;
  readonly url?: string | undefined;
  /** Express and Fastify keep the whole URL here when they shorten or rewrite `url`. */
  readonly originalUrl?: string | undefined;
}

/**
 * Whether an app's watch sent this request in the background, so that it shows no activity by the person. Any caller
 * can imitate such a request: use this to withhold the renewal of a session, and never to skip a check.
 *
 * @remarks
 * It is true for `GET /device/changes`, and for `GET /device/notifications` with `watch=1`. Apps before 0.2.0 do not
 * send that parameter, so their watch's listings look like a person's. While such apps are in use, count no
 * `GET /device/notifications` as activity.
 *
 * @example
 * ```ts
 * import type { IncomingMessage } from 'node:http';
 * import { isWatchRequest } from 'stepup-verifier/node';
 *
 * export function noteActivity(req: IncomingMessage, session: { lastActiveAt: number }) {
 *   if (!isWatchRequest(req)) session.lastActiveAt = Date.now();
 * }
 * ```
 */
export function isWatchRequest({ method, url = '', originalUrl = url }: RequestLine): boolean {
  if (method !== 'GET') return false;
  const [path = '', query] = originalUrl.split('?', 2);
  if (path.endsWith('/device/changes')) return true;
  return path.endsWith('/device/notifications') && new URLSearchParams(query).get('watch') === '1';
}
