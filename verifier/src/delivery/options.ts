import * as z from 'zod';
import type { Awaitable, HookCall } from '../runtime/hook-types.js';
import {
  amount,
  hook,
  hour,
  isFunction,
  minute,
  origin,
  originRule,
  second,
} from '../runtime/option-fields.js';

/** How a person hears of a request. */
export interface DeliveryHooks {
  /**
   * Tells the user's devices, after the request is stored. It sets `delivery_status`: `NOTIFIED` unless it
   * returns another status, and `FAILED_TO_NOTIFY` if it throws.
   */
  sendPush?:
    | ((
        call: HookCall & {
          readonly userId: string;
          readonly enterpriseId: string;
          readonly notificationId: string;
          readonly subject: string;
          readonly message: string;
          /** Epoch milliseconds. */
          readonly expiresAt: number;
        },
      ) => Awaitable<unknown>)
    | undefined;
}

/** Where callbacks may go, and how they are signed. */
export interface CallbackOptions {
  /** Origins such as `https://bank.example`, or a test for one. Any other `callback_url` is refused. */
  readonly origins: readonly string[] | ((origin: string, enterpriseId: string) => boolean);
  /** A Standard Webhooks secret (`whsec_` and base64 of 24 bytes or more), or each enterprise's own. */
  readonly secret: string | ((enterpriseId: string) => Awaitable<string>);
  /** The waits between tries. The default makes 12 tries in about two days. */
  readonly retryDelaysMs?: readonly number[] | undefined;
  /** How long one try may take. Default 10,000. */
  readonly timeoutMs?: number | undefined;
}

/** How an enterprise hears of an answer. */
export interface DeliveryOptions {
  /** Without it, a request with a `callback_url` is refused. */
  readonly callbacks?: CallbackOptions | undefined;
}

const retryDelays = [
  ...[1, 5, 15].map((count) => count * second),
  ...[1, 5, 15].map((count) => count * minute),
  ...[1, 3, 8, 12, 24].map((count) => count * hour),
];

/** Standard Webhooks asks for 24 random bytes or more. */
export const isWebhookSecret = (secret: unknown): secret is string =>
  typeof secret === 'string' &&
  /^whsec_(?:[A-Za-z\d+/]{4}){8,}(?:[A-Za-z\d+/]{2}[A-Za-z\d+/=]=)?$/.test(secret);

export const deliveryOptions = {
  sendPush: hook<DeliveryHooks['sendPush']>().optional(),
  callbacks: z
    .strictObject({
      origins: z.union(
        [z.array(origin), z.custom<(origin: string, enterpriseId: string) => boolean>(isFunction)],
        `${originRule}, in a list; or a function`,
      ),
      secret: z.custom<CallbackOptions['secret']>(
        (secret) => isFunction(secret) || isWebhookSecret(secret),
        'expected "whsec_" and base64 of 24 random bytes or more, or a function',
      ),
      retryDelaysMs: z.array(amount).default(retryDelays),
      timeoutMs: amount.default(10 * second),
    })
    .optional(),
};
