import * as z from 'zod';
import { type Route, type RouteCall, reply, route } from '../http/route.js';
import { findForEnterprise } from '../requests/lifecycle.js';
import { normalizeId } from '../requests/wire.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { issueReceipt } from './issue-receipt.js';
import type { ReceiptSettings } from './options.js';

function requireReceiptSettings(settings: ReceiptSettings | undefined): ReceiptSettings {
  if (!settings) throw new Problem('unknown-path', 'This server has no receipts option.');
  return settings;
}

async function getReceipt(settings: ReceiptSettings, call: RouteCall) {
  const notification = await findForEnterprise(call, normalizeId(call.id));
  const { status, answer } = notification;
  if (!answer) {
    const code = status === 'ACTIVE' ? 3502 : status === 'EXPIRED' ? 3565 : 3620;
    throw new RvnError(code, `Only an answer has a receipt, and the notification is ${status}.`);
  }
  return {
    response_code: 0,
    receipt: await issueReceipt(call.store, settings, notification, answer),
  } as const;
}

const text = z.string();
const jwkSchema = z.object({ kty: text, crv: text, x: text, y: text, kid: text, alg: text, use: text });

export const createReceiptRoutes = (settings: ReceiptSettings | undefined): Route[] => [
  route('enterprise', 'GET', '/receipts/:id', {
    operationId: 'getReceipt',
    summary: 'The receipt of an answer',
    reply: reply(
      "A compact JWS (ES256) of the request, the answer and the evidence. The evidence lists up to 50 refused tries: the person's own (signed, or counted as a guess) take precedence over unsigned ones, and copies of one request count once.",
      { response_code: z.literal(0), receipt: text },
    ),
    handle: (call) => getReceipt(requireReceiptSettings(settings), call),
  }),
  route('open', 'GET', '/.well-known/jwks.json', {
    tag: 'enterprise',
    operationId: 'getReceiptKeys',
    summary: 'The public keys of receipts',
    reply: reply('A JSON Web Key Set. The first key signs.', { keys: z.array(jwkSchema) }),
    handle: async () => ({ keys: requireReceiptSettings(settings).signingKeys.map(({ jwk }) => jwk) }),
  }),
];
