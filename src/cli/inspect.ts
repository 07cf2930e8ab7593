import { parseArgs } from 'node:util';
import { defaultPort } from '../inspect/wire.js';
import { describe } from '../protocol/describe.js';
import { type ServerOptions, startInspectorServer } from './inspect-server.js';
import { UsageError } from './usage-error.js';

const help = `Usage: stepup inspect [--port PORT] [--host HOST] [--allow-origin ORIGIN]...

Serves the inspector's page, and the WebSocket that createInspector() sends to.
It only listens: nothing that the page does can reach an engine.

  --port PORT            default: the PORT variable, or ${defaultPort}; 0 takes a free one
  --host HOST            default: 127.0.0.1; 0.0.0.0 lets other devices send and watch
  --allow-origin ORIGIN  a web app, beside those on localhost, that may send to the
                         inspector and show it in an iframe
  -h, --help             print this text

It takes 128 connections, and messages of up to 64,000 bytes. To stop DNS rebinding,
it refuses a Host header other than localhost, an IP address or the --host name.

Exit code: 0 stopped, 2 misuse or a port that cannot be used.`;

/** `stepup inspect`. Resolves the exit code when it is told to stop. */
export async function inspect(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: {
      port: { type: 'string' },
      host: { type: 'string', default: '127.0.0.1' },
      'allow-origin': { type: 'string', multiple: true, default: [] },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) {
    console.log(help);
    return 0;
  }
  const options: ServerOptions = {
    port:
      values.port === undefined
        ? parsePort('PORT', process.env.PORT || `${defaultPort}`)
        : parsePort('--port', values.port),
    host: parseHost(values.host),
    origins: values['allow-origin'].map(parseOrigin),
  };
  const server = await startInspectorServer(options).catch((error) => {
    throw toUsageError(error, options);
  });

  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  const inspectorArgument =
    server.url === `http://127.0.0.1:${defaultPort}` ? '' : `{ url: '${server.url}' }`;
  console.log(`Inspector: ${server.url}
Attach an engine with the option  inspect: createInspector(${inspectorArgument})
Press Ctrl+C to stop.`);
  if (server.isExposed) console.error('Warning: anyone who can reach this port can watch the attempts.');
  await stopped;
  await server.close();
  return 0;
}

function parsePort(name: string, text: string): number {
  if (/^\d{1,5}$/.test(text.trim()) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`${name}: found ${describe(text)}; expected a whole number from 0 to 65535.`);
}

/** Refuses an empty host, as from an unset shell variable, because Node would listen on every interface. */
function parseHost(text: string): string {
  const host = text.trim().replace(/^\[(.*)\]$/, '$1');
  if (/^([\w.-]+|[\da-f.]*:[\da-f.]*:[\da-f.:]*)$/i.test(host)) return host;
  throw new UsageError(`--host: found ${describe(text)}; expected an address or a name, without a port.`);
}

function parseOrigin(text: string): string {
  // The pattern keeps out wildcards, and whatever else would change the meaning of the CSP header.
  const origin = URL.canParse(text) ? new URL(text).origin : '';
  if (/^https?:\/\/[\w.:[\]-]+$/.test(origin)) return origin;
  throw new UsageError(
    `--allow-origin: found ${describe(text)}; expected one like https://app.example.test.`,
  );
}

function toUsageError(error: NodeJS.ErrnoException, { host, port }: ServerOptions): Error {
  const otherPort = 'Choose another with --port, or --port 0 for a free one.';
  if (error.code === 'EADDRINUSE') return new UsageError(`Port ${port} is in use on ${host}. ${otherPort}`);
  if (error.syscall === 'listen' && error.code === 'EACCES') {
    return new UsageError(`Port ${port} needs more privileges. ${otherPort}`);
  }
  if (error.syscall === 'listen' || error.syscall === 'getaddrinfo') {
    return new UsageError(`--host: ${describe(host)} is not an address of this machine (${error.code}).`);
  }
  return error;
}
