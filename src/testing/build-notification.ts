import type { AuthLevel } from '../protocol/levels.js';

/** What to put in a test notification. Everything has a default. */
export interface NotificationParts {
  /** Default: a new id each time. */
  readonly id?: string;
  /** The level of the default `Approve` button (action `YES`), beside `Reject` (`NO`, level 0). Default 0. */
  readonly authlevel?: AuthLevel;
  /** The method that the default `Approve` button names. It needs an `authlevel` of 2. */
  readonly authenticator?: string | undefined;
  /** Makes the default `Approve` button need a number of this many digits. */
  readonly numberDigits?: number | undefined;
  /** Replaces the two default buttons. */
  readonly actions?: readonly {
    readonly label?: string;
    readonly action: string;
    readonly authlevel: AuthLevel;
    readonly authenticator?: string | undefined;
    readonly numberDigits?: number | undefined;
  }[];
  /** The request's title. */
  readonly subject?: string;
  /** The request's text. */
  readonly message?: string;
  /** Epoch milliseconds. Default: the start of 2026. */
  readonly createdAt?: number;
  /** Epoch milliseconds on the server's clock. Default: no expiry. */
  readonly expiresAt?: number;
}

/** A notification in REL-ID's wire shape, as a server adapter lists it. */
export interface WireNotification {
  notification_uuid: string;
  create_ts?: string;
  create_ts_epoch?: number;
  expiry_timestamp: string;
  expiry_timestamp_epoch: number;
  body: { lng: string; subject: string; message: string; label: Record<string, string> }[];
  actions: {
    label: string;
    action: string;
    authlevel: string;
    authenticator?: string;
    match_number?: true;
    number_digits?: number;
  }[];
  action_performed: string;
  ds_required: boolean;
}

let builtCount = 0;

/**
 * Builds a list item for a test's server adapter.
 *
 * @example
 * ```ts
 * import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
 *
 * const payment = buildNotification({ id: 'n1', authlevel: 3, message: 'Send 840 EUR to Example Timber?' });
 * const { adapters } = createScriptedAdapters({ notifications: [payment] });
 * ```
 */
export function buildNotification({
  id = `notification-${++builtCount}`,
  authlevel = 0,
  authenticator,
  numberDigits,
  actions = [
    { label: 'Approve', action: 'YES', authlevel, authenticator, numberDigits },
    { label: 'Reject', action: 'NO', authlevel: 0 },
  ],
  subject = 'Supplier payment',
  message = 'Send 840.00 EUR to Example Timber?',
  createdAt = Date.UTC(2026, 0, 1),
  expiresAt,
}: NotificationParts = {}): WireNotification {
  const buttons = actions.map(
    ({ action, label = action, authlevel, authenticator, numberDigits: digits }) => ({
      label,
      action,
      authlevel: String(authlevel),
      ...(authenticator !== undefined && { authenticator }),
      ...(digits !== undefined && { match_number: true as const, number_digits: digits }),
    }),
  );
  return {
    notification_uuid: id,
    create_ts: new Date(createdAt).toISOString(),
    create_ts_epoch: createdAt,
    expiry_timestamp: expiresAt === undefined ? '' : new Date(expiresAt).toISOString(),
    expiry_timestamp_epoch: expiresAt ?? 0,
    body: [
      {
        lng: 'English',
        subject,
        message,
        label: Object.fromEntries(buttons.map(({ label }) => [label, label])),
      },
    ],
    actions: buttons,
    action_performed: '',
    ds_required: true,
  };
}
