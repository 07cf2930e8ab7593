import { sign } from 'node:crypto';
import { Hono } from 'hono';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import type { Verifier } from 'stepup-verifier';
import { createEnterpriseClient, EnterpriseError, verifyReceipt } from 'stepup-verifier/client';
import { type Host, hasSession } from './host.js';
import { demoUser } from './secrets.js';
import { waitForSentList } from './sent-list.js';

/**
 * The bank's back end. It holds the enterprise's credentials, so that the page needs none. The customer's session
 * opens these routes only because one page plays both customer and bank. Never allow that in a real system.
 */
export function createBankRoutes(host: Host, verifier: Pick<Verifier, 'fetch' | 'unlock'>): Hono {
  const { origin, secrets, receiptKey, enterprise, enrolmentCodes, cardChallenges, requestMetadata } = host;
  const authorization = `Basic ${Buffer.from(`${enterprise.id}:${enterprise.secret}`).toString('base64')}`;

  // The verifier is in this process, so the clients need no socket.
  const fetch: typeof globalThis.fetch = (url, init) => verifier.fetch(new Request(url, init));
  const bank = createEnterpriseClient({ url: origin, fetch, headers: { authorization } });
  const phone = createVerifierClient({
    url: origin,
    fetch,
    headers: { authorization: `Bearer ${secrets.sessionToken}` },
  });
  const fetchPublicKeys = async () => (await fetch(`${origin}/.well-known/jwks.json`)).json();

  /** Forwards the body unparsed, because the text from the page's editor may not be valid JSON. */
  function forwardAsEnterprise(request: Request): Promise<Response> {
    const headers = new Headers(request.headers);
    headers.set('authorization', authorization);
    const init = { method: request.method, headers, body: request.body, duplex: 'half' };
    return fetch(request.url.replace('/bank/', '/'), init);
  }

  /** Signs any header and payload with the verifier's own key, to show what a dishonest operator could do. */
  function signAgain(receipt: string): string {
    const signed = receipt.split('.').slice(0, 2).join('.');
    const signature = sign('sha256', Buffer.from(signed), { key: receiptKey, dsaEncoding: 'ieee-p1363' });
    return `${signed}.${signature.toString('base64url')}`;
  }

  return new Hono()
    .use(async (c, next) =>
      (await hasSession(c.req.raw, secrets)) ? next() : c.text('This page has no session: reload it.', 401),
    )
    .get('/sent', async (c) => {
      const sources = { enterpriseId: enterprise.id, bank, phone, requestMetadata };
      return c.json(await waitForSentList(sources, c.req.query('since'), c.req.raw.signal));
    })
    .post('/requests', async (c) => c.json(await bank.request(await c.req.json())))
    .post('/requests/:id/cancel', async (c) => c.json(await bank.cancel(c.req.param('id'))))
    .get('/requests/:id/receipt', async (c) => c.json(await bank.receipt(c.req.param('id'))))
    .post('/requests/:id/card-challenge', (c) => c.json(cardChallenges.issue(c.req.param('id'))))
    .post('/verify-receipt', async (c) =>
      c.json(await verifyReceipt(await c.req.json(), await fetchPublicKeys())),
    )
    .post('/sign-again', async (c) => c.json(signAgain(String(await c.req.json()))))
    .post('/enrolment-code', (c) => c.json({ code: enrolmentCodes.issue() }))
    .post('/unlock', async (c) => {
      await verifier.unlock(demoUser.id);
      return c.json({});
    })
    .all('*', (c) => forwardAsEnterprise(c.req.raw))
    .onError((error, c) => {
      if (error instanceof EnterpriseError && error.errorCode !== undefined)
        return c.text(`Error ${error.errorCode}: ${error.message}`, 400);
      return c.text(error.message, error instanceof SyntaxError ? 400 : 500);
    });
}
