import { sign } from 'node:crypto';
import { Hono } from 'hono';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import type { Verifier } from 'stepup-verifier';
import { createEnterpriseClient, EnterpriseError, verifyReceipt } from 'stepup-verifier/client';
import { type Host, hasSession } from './host.js';
import { demoUser } from './secrets.js';
import { nextSentList } from './sent-list.js';

/**
 * The bank's back end, which holds the enterprise's credentials so that the page needs none. One page plays both the
 * customer and the bank: in a real system a customer's session opens none of this.
 */
export function createBankRoutes(host: Host, verifier: Pick<Verifier, 'fetch' | 'unlock'>): Hono {
  const { origin, secrets, receiptKey, enterprise, codes, notebook } = host;
  const authorization = `Basic ${Buffer.from(`${enterprise.id}:${enterprise.secret}`).toString('base64')}`;

  // The verifier is in this process, so the clients need no socket.
  const fetch: typeof globalThis.fetch = (url, init) => verifier.fetch(new Request(url, init));
  const bank = createEnterpriseClient({ url: origin, fetch, headers: { authorization } });
  const phone = createVerifierClient({
    url: origin,
    fetch,
    headers: { authorization: `Bearer ${secrets.sessionToken}` },
  });
  const publicKeys = async () => (await fetch(`${origin}/.well-known/jwks.json`)).json();

  /** Passes the bytes on as they are, since the editor's text may be no JSON at all. */
  function asEnterprise(request: Request): Promise<Response> {
    const headers = new Headers(request.headers);
    headers.set('authorization', authorization);
    const init = { method: request.method, headers, body: request.body, duplex: 'half' };
    return fetch(request.url.replace('/bank/', '/'), init);
  }

  /** What a dishonest operator can do with the verifier's own key: sign any header and payload. */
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
      const sources = { enterpriseId: enterprise.id, bank, phone, notebook };
      return c.json(await nextSentList(sources, c.req.query('since'), c.req.raw.signal));
    })
    .post('/requests', async (c) => c.json(await bank.request(await c.req.json())))
    .post('/requests/:id/cancel', async (c) => c.json(await bank.cancel(c.req.param('id'))))
    .get('/requests/:id/receipt', async (c) => c.json(await bank.receipt(c.req.param('id'))))
    .post('/verify-receipt', async (c) => c.json(await verifyReceipt(await c.req.json(), await publicKeys())))
    .post('/sign-again', async (c) => c.json(signAgain(String(await c.req.json()))))
    .post('/enrolment-code', (c) => c.json({ code: codes.issue() }))
    .post('/unlock', async (c) => {
      await verifier.unlock(demoUser.id);
      return c.json({});
    })
    .all('*', (c) => asEnterprise(c.req.raw))
    .onError((error, c) => {
      if (error instanceof EnterpriseError && error.errorCode !== undefined)
        return c.text(`Error ${error.errorCode}: ${error.message}`, 400);
      return c.text(error.message, error instanceof SyntaxError ? 400 : 500);
    });
}
