import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basicAuth, createVerifier, type LogEntry } from 'stepup-verifier';
import { toNodeHandler } from 'stepup-verifier/node';
import { readSettings } from './settings.js';
import { tokenHooks } from './tokens.js';

const log = (entry: LogEntry) => console.log(JSON.stringify({ time: new Date().toISOString(), ...entry }));

async function serve(): Promise<void> {
  const settings = readSettings(process.env);
  const { APP_ORIGIN } = settings;

  const verifier = await createVerifier({
    database: settings.DATABASE_URL,
    basePath: '/stepup',
    log,
    ...tokenHooks(settings),
    authenticateEnterprise: basicAuth({ [settings.ENTERPRISE_ID]: settings.ENTERPRISE_SECRET }),
    webauthn: APP_ORIGIN ? { rpId: new URL(APP_ORIGIN).hostname, origins: [APP_ORIGIN] } : undefined,
    // Replace this with a look-up. It takes any id for a token's `sub`, so a mistyped one only expires.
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
    // The verifier goes first: it ends the long polls that the server would wait for, and finishes the rest.
    await verifier.close();
    // The last replies get a second to leave. Then a kept-alive or stalled connection is cut.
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
