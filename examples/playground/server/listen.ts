import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { StartError } from './start-error.js';

const getErrorCode = (error: unknown) => (error as NodeJS.ErrnoException).code;

async function bind(host: string, port: number): Promise<Server> {
  const server = createServer().listen(port, host);
  await once(server, 'listening');
  return server;
}

/** Binds both loopback addresses, because `localhost` may mean either. */
async function bindBoth(requestedPort: number): Promise<{ servers: Server[]; port: number }> {
  const ipv4Server = await bind('127.0.0.1', requestedPort);
  const { port } = ipv4Server.address() as AddressInfo;
  try {
    return { servers: [ipv4Server, await bind('::1', port)], port };
  } catch (error) {
    // Any other error means that the machine has no IPv6.
    if (getErrorCode(error) !== 'EADDRINUSE') return { servers: [ipv4Server], port };
    ipv4Server.close();
    if (requestedPort === 0) return bindBoth(0);
    throw error;
  }
}

/**
 * Opens the port. The servers have no handler yet, because the verifier needs its origin, which includes the port.
 */
export async function listenOnLoopback(port: number): ReturnType<typeof bindBoth> {
  try {
    return await bindBoth(port);
  } catch (error) {
    const cause =
      getErrorCode(error) === 'EADDRINUSE'
        ? 'is already in use'
        : `cannot be opened (${getErrorCode(error)})`;
    throw new StartError(`Port ${port} ${cause}. Set PORT to another, or to 0 for any free port.`);
  }
}
