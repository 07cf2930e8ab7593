import { Hono } from 'hono';
import type { Verifier } from 'stepup-verifier';
import type { RequestReply } from 'stepup-verifier/client';
import type { PageConfig } from '../api-types.js';
import { createBankRoutes } from './bank-routes.js';
import type { Host } from './host.js';
import { demoUser } from './secrets.js';

/** Serves the page, the bank's back end under `/bank`, and the verifier at the root. */
export function createRoutes(host: Host, verifier: Verifier, page: Hono): Hono {
  const { settings, secrets, enterprise, requestMetadata, presence } = host;

  /**
   * Also records each new request's matching number, so that the bank's pane can show it for a request sent with
   * curl.
   */
  async function forwardToVerifier(request: Request): Promise<Response> {
    const response = await verifier.fetch(request);
    if (response.ok && new URL(request.url).pathname === '/generateRVN.htm') {
      const { notification_uuid: id, match_number: number }: RequestReply = await response.clone().json();
      requestMetadata.update(id, number === undefined ? {} : { number });
    }
    return response;
  }

  const config: PageConfig = {
    userId: demoUser.id,
    password: demoUser.password,
    pin: demoUser.pin,
    sessionToken: secrets.sessionToken,
    enterpriseId: enterprise.id,
    ...(!settings.enterprise && { enterpriseSecret: enterprise.secret }),
    requireSignature: settings.requireSignature,
  };

  return new Hono()
    .route('/', page)
    .get('/config.json', (c) => c.json(config, 200, { 'cache-control': 'no-store' }))
    .route('/bank', createBankRoutes(host, { fetch: forwardToVerifier, unlock: verifier.unlock }))
    .use('/device/*', (_, next) => {
      presence.markSeen();
      return next();
    })
    .all('*', (c) => forwardToVerifier(c.req.raw));
}
