import type { Notification } from './notification.js';
import { toRecord } from './objects.js';

// An outcome does not say what the server checked, and /relid has to. So the server adapter leaves word here, by
// the notification of its call. Nothing is ever allowed because of it.
const signedNotifications = new WeakSet<Notification>();

/** Notes what the result of `server.submit` says of a signature, and hands the result on. */
export function recordSignature<T>(notification: Notification, result: T): T {
  const { ok, is_ds_verified } = toRecord(result);
  if (ok === true && is_ds_verified === true) signedNotifications.add(notification);
  return result;
}

/** Whether the server said that it verified a signature on the answer to this notification. */
export const wasSigned = (notification: Notification): boolean => signedNotifications.has(notification);
