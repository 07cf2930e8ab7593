import { getPath } from 'hono/utils/url';

// Hono throws and catches once for each broken escape, and a URL has room for thousands.

/** The path for the router. One with a broken escape is taken letter for letter. */
export function readPath(request: Request): string {
  if (!request.url.includes('%')) return getPath(request);
  const { pathname } = new URL(request.url);
  try {
    decodeURIComponent(pathname);
    return getPath(request);
  } catch {
    return pathname.replaceAll('%', '%25');
  }
}

const maxParameters = 100;

/** The first value of each name, among the first parameters. */
export function parseQuery({ url }: Request): Record<string, string> {
  const start = url.indexOf('?');
  if (start < 0) return {};
  const pairs = url
    .slice(start + 1)
    .split('#', 1)[0]
    ?.split('&', maxParameters);
  return Object.fromEntries([...new URLSearchParams(pairs?.join('&'))].reverse());
}
