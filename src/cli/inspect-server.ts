import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type AddressInfo, isIP, isIPv6 } from 'node:net';
import { WebSocketServer } from 'ws';
import { isLoopback } from '../inspect/loopback.js';
import { maxMessageBytes } from '../inspect/wire.js';
import { escapeControls } from '../protocol/describe.js';
import { readPage } from './inspect-page.js';
import { Relay } from './inspect-relay.js';

export interface ServerOptions {
  readonly port: number;
  readonly host: string;
  /** The web apps that may send messages and frame the page, in addition to those on loopback. */
  readonly origins: readonly string[];
}

const maxConnections = 128;
const maxWarnings = 10;

const loopbackApps = [
  'http://localhost:*',
  'https://localhost:*',
  'http://127.0.0.1:*',
  'https://127.0.0.1:*',
];

const buildContentSecurityPolicy = (origins: readonly string[]) =>
  [
    "default-src 'none'",
    ...['script', 'style', 'font', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
    "base-uri 'none'",
    "form-action 'none'",
    ["frame-ancestors 'self'", ...loopbackApps, ...origins].join(' '),
  ].join('; ');

const bracketIPv6 = (host: string) => (isIPv6(host) ? `[${host}]` : host);

/** Serves the page and its WebSocket on one port. */
export async function startInspectorServer({ port, host, origins }: ServerOptions) {
  const files = readPage();
  const relay = new Relay();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: maxMessageBytes });
  const warned = new Set<string>();

  /** A site can point its own name at this machine (DNS rebinding), but cannot make a browser send a bare address. */
  function isAllowedHost({ headers }: IncomingMessage): boolean {
    const name = /^\[?(.*?)\]?(:\d+)?$/.exec(headers.host?.toLowerCase() ?? '')?.[1] ?? '';
    return isIP(name) !== 0 || name === 'localhost' || name === host.toLowerCase();
  }

  /** Programs other than browsers send no origin. React Native sends the origin of the address that it connects to. */
  const isSameOrigin = ({ headers }: IncomingMessage) =>
    headers.origin === undefined || headers.origin === `http://${headers.host}`;

  function checkHostAndOrigin(request: IncomingMessage): string | undefined {
    const { origin = '' } = request.headers;
    if (!isAllowedHost(request)) return 'Refused this Host. Use localhost, an IP address or the --host name.';
    if (isSameOrigin(request) || isLoopback(origin) || origins.includes(origin)) return undefined;
    const refusal = `Refused the origin ${escapeControls(origin.slice(0, 200))}. If it is your app, name it with --allow-origin.`;
    // A browser hides the reason from the app, so the terminal is the only place to learn it.
    if (warned.size < maxWarnings && !warned.has(refusal)) {
      warned.add(refusal);
      console.error(refusal);
    }
    return refusal;
  }

  function serve(request: IncomingMessage, response: ServerResponse): void {
    const reply = (status: number, body: string | Buffer, type = 'text/plain; charset=utf-8') =>
      void response
        .writeHead(status, {
          'content-type': type,
          'content-length': Buffer.byteLength(body),
          'content-security-policy': buildContentSecurityPolicy(origins),
          'x-content-type-options': 'nosniff',
          'referrer-policy': 'no-referrer',
          'cache-control': 'no-cache',
          allow: 'GET, HEAD',
        })
        .end(body);
    const refusal = checkHostAndOrigin(request);
    const file = files.get(request.url?.split('?')[0] ?? '');
    if (refusal) reply(403, refusal);
    else if (request.method !== 'GET' && request.method !== 'HEAD')
      reply(405, 'Only GET and HEAD are served.');
    else if (file) reply(200, file.body, file.type);
    else reply(404, 'Not found.');
  }

  const server = createServer(serve).on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (checkHostAndOrigin(request))
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
    else
      sockets.handleUpgrade(request, socket, head, (client) =>
        relay.addClient(client, isSameOrigin(request)),
      );
  });
  server.maxConnections = maxConnections;
  await once(server.listen(port, host), 'listening');

  const bound = server.address() as AddressInfo;
  const isOnAllInterfaces = bound.address === '0.0.0.0' || bound.address === '::';
  return {
    url: `http://${isOnAllInterfaces ? '127.0.0.1' : bracketIPv6(host)}:${bound.port}`,
    isExposed: !isLoopback(`http://${bracketIPv6(bound.address)}`),
    async close(): Promise<void> {
      for (const client of sockets.clients) client.terminate();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
