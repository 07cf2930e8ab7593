import type { VerifierHooks } from '../options.js';
import type { Context } from '../runtime/context.js';
import { callHook } from '../runtime/hooks.js';

type Push = Omit<Parameters<NonNullable<VerifierHooks['sendPush']>>[0], 'signal'>;

const otherStatuses = ['PARTIALLY_NOTIFIED', 'FAILED_TO_NOTIFY', 'NONE'] as const;

/** Tried once: a push is only a hint, and the notification is listed whether or not it arrives. */
export async function push(context: Context, message: Push): Promise<void> {
  const { sendPush } = context.settings;
  if (!sendPush) return;
  const result = await callHook(context, 'sendPush', (signal) => sendPush({ ...message, signal })).catch(
    () => 'FAILED_TO_NOTIFY',
  );
  const status = otherStatuses.find((known) => known === result) ?? 'NOTIFIED';
  await context.store.notifications.setDeliveryStatus(message.notificationId, status);
}
