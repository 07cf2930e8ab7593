import { describe } from '../engine.js';
import type { Call, Routes } from '../http/route.js';
import type { Context } from '../runtime/context.js';
import { Problem, RvnError } from '../runtime/refusals.js';
import { issueReceipt } from './issue-receipt.js';

function receiptSettingsOf({ settings: { receipts } }: Context) {
  if (!receipts) throw new Problem('unknown-path', 'This server has no receipts option.');
  return receipts;
}

async function getReceipt({ context, caller, id: given }: Call) {
  const settings = receiptSettingsOf(context);
  const id = given.trim().toLowerCase();
  const notification = await context.store.notifications.find(id, ['enterprise_key', caller.key], Date.now());
  if (!notification) throw new RvnError(3558, `There is no notification ${describe(id)}.`);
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
