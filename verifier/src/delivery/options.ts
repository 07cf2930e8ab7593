import * as z from 'zod';
import type { CreatedRequest } from '../requests/events.js';
import type { Awaitable, HookCall } from '../runtime/hooks.js';
import {
  amount,
  hook,
  hour,
  isFunction,
  minute,
  origin,
  originRule,
  type Parsed,
  second,
} from '../runtime/option-fields.js';

/** How a person hears of a request. */
export interface DeliveryHooks {
  /**
   * Tells the user's devices, after the request is stored. Its result sets `delivery_status`:
   *
   * - A throw, a timeout or `FAILED_TO_NOTIFY` is tried again while the request is pending. The first wait is about
   *   a second, and it doubles up to five minutes.
   * - `PARTIALLY_NOTIFIED` and `NONE` (the person has no device) are recorded as they are.
   * - Anything else means `NOTIFIED`.
   *
   * If an instance dies during a push, another tries it again within about six seconds. A push can therefore come
   * twice.
   */
  sendPush?: ((call: HookCall & CreatedRequest) => Awaitable<unknown>) | undefined;
}

type Secrets = string | readonly string[];

/**
 * Where callbacks may go, and how they are signed. Each enterprise may have 64 tries in flight on an instance, or 4
 * while the instance has over 512. A receiver that hangs therefore delays only its own callbacks.
 */
export interface CallbackOptions {
  /**
   * Origins such as `https://bank.example`, or a test for one. Any other `callback_url` is refused. It is checked
   * with the request, and again before each try. No redirect is followed.
   */
  readonly origins: readonly string[] | ((origin: string, enterpriseId: string) => boolean);
  /**
   * A Standard Webhooks secret (`whsec_` and base64 of 24 bytes or more), or each enterprise's own. With a list, a
   * callback carries a signature by each, so that an old and a new secret can overlap. With several enterprises,
   * give a function, or each could sign for the others.
   */
  readonly secret: Secrets | ((enterpriseId: string) => Awaitable<Secrets>);
  /**
   * The waits between tries, each cut by up to a quarter at random. The default makes 12 tries in about two days. A
   * receiver's `Retry-After` of up to a day is obeyed.
   */
  readonly retryDelaysMs?: readonly number[] | undefined;
  /** How long one try may take. Default 10,000. */
  readonly timeoutMs?: number | undefined;
  /**
   * Sends a callback in place of the global `fetch`, for instance through an outbound proxy. It is called only for a
   * listed origin. Pass all of `init` on: a try fails if it followed a redirect or outlasts `timeoutMs`.
   */
  readonly fetch?:
    | ((
        url: string,
        init: {
          method: 'POST';
          redirect: 'manual';
          signal: AbortSignal;
          body: string;
          headers: Record<string, string>;
        },
      ) => Promise<{
        readonly status: number;
        readonly redirected: boolean;
        readonly headers: { get(name: string): string | null };
      }>)
    | undefined;
}

/** How often one enterprise may push to one person. What is held back is still listed. */
export interface FloodOptions {
  /**
   * How many requests are pushed in `windowMs` with no answer between: up to 10,000. Default 10. Retries count too,
   * so the end of an outage brings no burst.
   */
  readonly pushes?: number | undefined;
  /** The length of the sliding window. Default 5 minutes. */
  readonly windowMs?: number | undefined;
  /** How long none is pushed after the person reported one. Default 20 minutes. */
  readonly muteMs?: number | undefined;
}

const retryDelays = [
  ...[1, 5, 15].map((count) => count * second),
  ...[1, 5, 15].map((count) => count * minute),
  ...[1, 3, 8, 12, 24].map((count) => count * hour),
];

/** Standard Webhooks asks for 24 random bytes or more. */
const isWebhookSecret = (secret: unknown): secret is string =>
  typeof secret === 'string' &&
  /^whsec_(?:[A-Za-z\d+/]{4}){8,}(?:[A-Za-z\d+/]{2}[A-Za-z\d+/=]=)?$/.test(secret);

export const areWebhookSecrets = (given: unknown): given is Secrets =>
  Array.isArray(given) ? given.length > 0 && given.every(isWebhookSecret) : isWebhookSecret(given);

export const deliveryOptions = {
  floods: z
    .strictObject({
      pushes: amount.max(10_000).default(10),
      windowMs: amount.default(5 * minute),
      muteMs: z
        .int()
        .min(0)
        .default(20 * minute),
    })
    .prefault({}),
  sendPush: hook<DeliveryHooks['sendPush']>().optional(),
  callbacks: z
    .strictObject({
      origins: z.union(
        [z.array(origin), z.custom<(origin: string, enterpriseId: string) => boolean>(isFunction)],
        `${originRule}, in a list; or a function`,
      ),
      secret: z.custom<CallbackOptions['secret']>(
        (secret) => isFunction(secret) || areWebhookSecrets(secret),
        'expected "whsec_" and base64 of 24 random bytes or more, a list of those, or a function',
      ),
      retryDelaysMs: z.array(amount).default(retryDelays),
      timeoutMs: amount.default(10 * second),
      fetch: hook<CallbackOptions['fetch']>().optional(),
    })
    .optional(),
};

export type DeliverySettings = Parsed<typeof deliveryOptions>;
export type CallbackSettings = NonNullable<DeliverySettings['callbacks']>;
