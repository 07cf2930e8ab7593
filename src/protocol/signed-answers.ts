import type { Notification } from './notification.js';
import { toRecord } from './objects.js';

// An outcome does not say whether the server verified a signature, but the REL-ID client must report that. The server
// adapter records it here, keyed by notification. It is used only for reporting, and never to authorise anything.
const signedNotifications = new WeakSet<Notification>();

/** Records whether a result of `server.submit` reports a verified signature, and returns that result. */
export function recordSignature<T>(notification: Notification, result: T): T {
  const { ok, is_ds_verified } = toRecord(result);
  if (ok === true && is_ds_verified === true) signedNotifications.add(notification);
  return result;
}

/** Whether the server said that it verified a signature on the answer to this notification. */
export const wasSigned = (notification: Notification): boolean => signedNotifications.has(notification);
