import type { AdapterCall } from '../../adapters/types.js';
import type { Notification } from '../../protocol/notification.js';
import { readNotifications } from '../../protocol/notification.js';
import { buildNotification } from '../build-notification.js';

export const serverStart = Date.UTC(2030, 0, 1);
/** Ten days, so that the timer of the expiry cannot be mistaken for a chart's. */
export const lifetimeMs = 864_000_000;

/** Builds the request of every scenario. Its one button names the method. */
export function buildSampleRequest(method: string) {
  const request = buildNotification({ id: 'sample', expiresAt: serverStart + lifetimeMs });
  return {
    ...request,
    actions: [{ label: 'Approve', action: 'YES', authlevel: '2', authenticator: method }],
  };
}

/** Builds the call that the engine gives to a chart for that request. */
export function buildSampleCall(method: string): AdapterCall {
  const notification = readNotifications([buildSampleRequest(method)]).notifications[0] as Notification;
  return {
    notification,
    action: notification.actions[0] as AdapterCall['action'],
    signal: new AbortController().signal,
  };
}
