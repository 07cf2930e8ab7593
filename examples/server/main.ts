import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basicAuth, createVerifier, type LogEntry } from 'stepup-verifier';
import { toNodeHandler } from 'stepup-verifier/node';
import { readSettings } from './settings.js';
import { createTokenHooks } from './tokens.js';

const log = (entry: LogEntry) => console.log(JSON.stringify({ time: new Date().toISOString(), ...entry }));

async function serve(): Promise<void> {
  const settings = readSettings(process.env);
  const { APP_ORIGIN } = settings;

  const verifier = await createVerifier({
    database: settings.DATABASE_URL,
    basePath: '/stepup',
    log,
    ...createTokenHooks(settings),
    authenticateEnterprise: basicAuth({ [settings.ENTERPRISE_ID]: settings.ENTERPRISE_SECRET }),
    webauthn: APP_ORIGIN ? { rpId: new URL(APP_ORIGIN).hostname, origins: [APP_ORIGIN] } : undefined,
    // Replace this with a look-up in your user directory. It accepts any id as a token's `sub`, so a request for a
    // mistyped id is not refused, and only expires.
    findUser: ({ userId, userType }) => (userType === 'userId' ? userId : undefined),
    // Add `verifyPassword` for level 1, and `sendPush` to reach an app that is closed.
  });

  const server = createServer(toNodeHandler(verifier)).listen(settings.PORT, settings.HOST);
  await once(server, 'listening').catch(async (error) => {
    await verifier.close();
    throw error;
  });

  async function stop(): Promise<void> {
    log({ level: 'info', event: 'stopping' });
    // The verifier closes first. It ends the long polls that the server would wait for, and finishes the other
    // requests.
    await verifier.close();
    // The last replies get a second to be sent. Then any kept-alive or stalled connection is closed.
    setTimeout(() => server.closeAllConnections(), 1000).unref();
    await once(server.close(), 'close');
    log({ level: 'info', event: 'stopped' });
  }

  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const { address, port } = server.address() as AddressInfo;
  log({ level: 'info', event: 'listening', address, port });
  await signalled;
  await stop();
}

serve().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
