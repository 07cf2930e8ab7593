// One instance of the built verifier in a process of its own. Its arguments are the database, and JSON of
// `pushUrl`, which each push is posted to, and of `limits`.
import { serve } from '@hono/node-server';
import { basicAuth, createVerifier } from 'stepup-verifier';
import { hooks, isLoopback, secrets, webhookSecret } from './host.ts';

const { pushUrl, limits } = JSON.parse(process.argv[3] ?? '{}');
const verifier = await createVerifier({
  ...hooks,
  authenticateEnterprise: basicAuth(secrets),
  callbacks: { origins: isLoopback, secret: webhookSecret, timeoutMs: 2000 },
  sendPush: pushUrl && ((push) => fetch(pushUrl, { method: 'POST', body: JSON.stringify(push) })),
  limits: limits ?? { userRequestsPerMinute: 1e6, enterpriseRequestsPerMinute: 1e6 },
  log: () => {},
  database: process.argv[2],
});
serve({ fetch: verifier.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send(port));
process.on('disconnect', () => process.exit());
