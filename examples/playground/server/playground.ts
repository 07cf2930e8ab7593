import type { RequestListener } from 'node:http';
import { createFaceProvider } from 'stepup-verifier/face';
import { toNodeHandler } from 'stepup-verifier/node';
import { createCardChallenges } from './card-challenges.js';
import { createEnrolmentCodes } from './enrolment-codes.js';
import { startVerifier } from './host.js';
import { listenOnLoopback } from './listen.js';
import { findForeignHeader } from './local-only.js';
import { createPage } from './page.js';
import { createPresence } from './presence.js';
import { createRequestMetadataStore } from './request-metadata.js';
import { createRoutes } from './routes.js';
import { loadReceiptKey, loadSecrets } from './secrets.js';
import type { Settings } from './settings.js';

const shutdownGraceMs = 2000;

/** Starts the playground, and resolves once it serves requests. */
export async function startPlayground(settings: Settings) {
  const secrets = await loadSecrets(settings.dataFolder);
  const receiptKey = await loadReceiptKey(settings.dataFolder);
  const enterprise = settings.enterprise ?? { id: 'example-bank', secret: secrets.enterpriseSecret };
  const { servers, port } = await listenOnLoopback(settings.port);
  const origin = `http://localhost:${port}`;
  // The face models load at first use, so that they do not slow the start.
  const faceProvider = await createFaceProvider({ lazy: true });
  const host = {
    origin,
    settings,
    secrets,
    receiptKey,
    enterprise,
    faceProvider,
    enrolmentCodes: createEnrolmentCodes(),
    cardChallenges: createCardChallenges(),
    presence: createPresence(),
    requestMetadata: createRequestMetadataStore(),
  };

  const starting = Promise.all([startVerifier(host), createPage(origin)]).then(([verifier, page]) => ({
    verifier,
    routes: createRoutes(host, verifier, page),
  }));
  // The port is open already, so an early request waits for the routes.
  const handle = toNodeHandler({ fetch: async (request) => (await starting).routes.fetch(request) });
  const onRequest: RequestListener = (request, response) => {
    const header = findForeignHeader(request.headers, port);
    if (!header) return void handle(request, response);
    response.writeHead(403, { 'content-type': 'text/plain' });
    response.end(`Refused: the ${header} header is not this playground's. Open ${origin}/\n`);
  };
  for (const server of servers) server.on('request', onRequest);
  const { verifier } = await starting;

  function dropConnections(): void {
    for (const server of servers) server.closeAllConnections();
  }

  async function close(): Promise<void> {
    for (const server of servers) server.close();
    // Requests in progress get a moment to finish; a client that stalls must not hold up the stop.
    const graceTimer = setTimeout(dropConnections, shutdownGraceMs);
    await verifier.close();
    clearTimeout(graceTimer);
    await faceProvider.close();
    dropConnections();
  }
  return { origin, enterprise, close };
}
