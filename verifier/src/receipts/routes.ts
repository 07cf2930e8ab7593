import type { Call, Routes } from '../http/route.js';
import { findOwn } from '../requests/enterprise-routes.js';
import { idIn } from '../requests/wire.js';
import type { Context } from '../runtime/context.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { issueReceipt } from './issue-receipt.js';

function receiptSettingsOf({ settings: { receipts } }: Context) {
  if (!receipts) throw new Problem('unknown-path', 'This server has no receipts option.');
  return receipts;
}

async function getReceipt(call: Call) {
  const { context } = call;
  const settings = receiptSettingsOf(context);
  const notification = await findOwn(call, idIn(call.id), Date.now());
  const { status, answer } = notification;
  if (!answer) {
    const code = status === 'ACTIVE' ? 3502 : status === 'EXPIRED' ? 3565 : 3620;
    throw new RvnError(code, `Only an answer has a receipt, and the notification is ${status}.`);
  }
  return { response_code: 0, receipt: await issueReceipt(context.store, settings, notification, answer) };
}

export const receiptRoutes: Routes = {
  enterprise: [{ method: 'GET', path: '/receipts/:id', handle: getReceipt }],
  open: [
    {
      method: 'GET',
      path: '/.well-known/jwks.json',
      handle: async ({ context }) => ({ keys: receiptSettingsOf(context).signingKeys.map(({ jwk }) => jwk) }),
    },
  ],
};
