import type { Adapters } from '../../adapters/types.js';
import { createErrorReporter } from '../../protocol/call-safely.js';
import type { Notification } from '../../protocol/notification.js';
import {
  buildChartInput,
  defaultPasswordAttempts,
  defaultTimeouts,
  newIdempotencyKey,
  requireAction,
} from './tap.js';
import type { ChartInput, Timeouts } from './types.js';

/** Options of `createChartInput`, which describe one tap for a chart that you run yourself. */
export interface ChartInputOptions {
  /** The notification, as `getNotifications` returned it. */
  readonly notification: Notification;
  /** The `action` value of the button. */
  readonly action: string;
  /** What the person typed, where the action has `numberDigits`. */
  readonly number?: string;
  /** The same adapters that `createStepUp` takes. */
  readonly adapters: Adapters;
  /** Password attempts that remain. A chart cannot count across taps; its parent can. Default 3. */
  readonly attemptsLeft?: number;
  /** The same as the `timeouts` of `createStepUp`, with the same defaults. */
  readonly timeouts?: Partial<Timeouts>;
  /** Receives the errors that adapters throw. */
  readonly onError?: (error: unknown) => void;
}

/**
 * Makes the `input` for one run of one of `machines`. Throws `unknown-action` for a button that is not there.
 *
 * @example
 * ```ts
 * import type { Notification } from 'stepup-engine';
 * import { createChartInput, machines } from 'stepup-engine/machines';
 * import { createActor, toPromise } from 'xstate';
 *
 * export function reject(notification: Notification) {
 *   const input = createChartInput({ notification, action: 'NO', adapters: { server: client.server } });
 *   return toPromise(createActor(machines[input.authlevel], { input }).start());
 * }
 * ```
 */
export function createChartInput(options: ChartInputOptions): ChartInput {
  const { notification, adapters, timeouts, attemptsLeft = defaultPasswordAttempts } = options;
  return buildChartInput({
    notification,
    action: requireAction(notification, options.action),
    number: options.number,
    adapters,
    attemptsLeft,
    timeouts: {
      prompt: timeouts?.prompt ?? defaultTimeouts.prompt,
      network: timeouts?.network ?? defaultTimeouts.network,
    },
    idempotencyKey: newIdempotencyKey(),
    isAnswered: false,
    hasExpired: () => false,
    report: createErrorReporter(options.onError),
  });
}
