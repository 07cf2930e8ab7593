import type { Caller, Context } from '../runtime/context.js';
import { accountOf } from '../runtime/log.js';
import { keyOf } from '../storage/key.js';
import type { CancelReason } from './status-record.js';
import type { StoredNotification } from './stored-notification.js';

type User = Pick<Caller, 'id' | 'key'>;

function announce({ live, sendCallbacks }: Context, user: User, notification: StoredNotification): void {
  live.changed(user.key, [notification.id]);
  if (notification.callback_status !== null) sendCallbacks(keyOf(notification.request.enterprise_id));
}

/** After an answer's commit: wakes waiters, sends the callback and lets the enterprise push again. Never rejects. */
export async function announceEnd(
  context: Context,
  user: User,
  notification: StoredNotification,
): Promise<void> {
  const { settings, store, log } = context;
  // First, because the enterprise may ask again the moment that it hears.
  if (settings.sendPush) {
    await store.floods
      .forgetPushes({ user_key: user.key, enterprise_key: keyOf(notification.request.enterprise_id) })
      .catch((error) => log({ level: 'error', event: 'push-failed', error: accountOf(error) }));
  }
  announce(context, user, notification);
}

/** Cancels a pending request from the user's side, and tells the enterprise. Resolves whether this call ended it. */
export async function endRequest(
  context: Context,
  user: User,
  id: string,
  reason: CancelReason,
): Promise<boolean> {
  const now = Date.now();
  const ended = await context.store.transaction(async ({ notifications, floods }) => {
    const cancelled = await notifications.cancel(id, ['user_key', user.key], now, reason);
    if (cancelled && reason === 'reported') {
      const pair = { user_key: user.key, enterprise_key: keyOf(cancelled.request.enterprise_id) };
      await floods.mute(pair, now + context.settings.floods.muteMs);
    }
    return cancelled;
  });
  if (!ended) return false;
  const enterpriseId = ended.request.enterprise_id;
  context.log({ level: 'warn', event: 'ended', reason, notificationId: id, userId: user.id, enterpriseId });
  announce(context, user, ended);
  return true;
}
