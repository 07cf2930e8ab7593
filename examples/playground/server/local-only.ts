import type { IncomingHttpHeaders } from 'node:http';

/**
 * Returns the name of the header that shows a request to be from another site, if there is one. Binding to loopback
 * is not enough: any site that is open in a browser can send requests here (a foreign Origin), or use DNS rebinding
 * (a foreign Host).
 */
export function findForeignHeader({ host, origin }: IncomingHttpHeaders, port: number): string | undefined {
  const localUrls = ['localhost', '127.0.0.1', '[::1]'].map((name) => new URL(`http://${name}:${port}`));
  if (!localUrls.some((url) => url.host === host?.toLowerCase())) return 'Host';
  if (origin !== undefined && !localUrls.some((url) => url.origin === origin)) return 'Origin';
  return undefined;
}
