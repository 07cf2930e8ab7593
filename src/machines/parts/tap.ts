import type { Action } from '../../protocol/actions.js';
import { describe } from '../../protocol/describe.js';
import { StepUpError } from '../../protocol/error.js';
import type { Notification } from '../../protocol/notification.js';
import { Gateway, type GatewayOptions } from './gateway.js';
import type { AttemptCounts, StartMethod } from './method.js';
import type { ChartRefusal } from './reply.js';
import type { ChartInput, Timeouts } from './types.js';

export const defaultTimeouts: Timeouts = { prompt: 300_000, network: 30_000 };
export const defaultPasswordAttempts = 3;

/** What the engine knows of a tap beyond what the gateway needs. */
export interface Tap extends GatewayOptions {
  readonly timeouts: Timeouts;
  readonly attemptsLeft: number;
  /** Milliseconds until a lock on the password ends. */
  readonly retryAfterMs?: number | undefined;
  readonly isAnswered: boolean;
  /** The refusal that ends the tap, if its notification is no longer listed. */
  readonly unlisted?: ChartRefusal | undefined;
  readonly hasUnconfirmedAnswer?: boolean;
  /** Starts the method that the button names. It is absent if the app lacks that method. */
  readonly startMethod?: StartMethod | undefined;
  readonly counts?: AttemptCounts;
}

export function buildChartInput(tap: Tap): ChartInput {
  const { notification, action, adapters, timeouts, attemptsLeft, retryAfterMs, hasUnconfirmedAnswer } = tap;
  const gateway = new Gateway(tap);
  return {
    notificationId: notification.id,
    action: action.action,
    label: action.label,
    authlevel: action.authlevel,
    hasCustomCheck: Boolean(action.method ?? adapters.custom),
    obstacle: checkPreconditions(tap),
    hasUnconfirmedAnswer,
    attemptsLeft,
    retryAfterMs,
    timeouts,
    gateway,
    method: tap.startMethod?.(tap, gateway),
  };
}

/** Returns the refusal that ends a tap before the person is asked anything, if there is one. */
function checkPreconditions(tap: Tap): ChartRefusal | undefined {
  const { password, device, selfie } = tap.adapters;
  const level = tap.action.authlevel;
  if (tap.isAnswered || tap.notification.actionPerformed) return { ok: false, reason: 'already-answered' };
  if (tap.hasExpired()) return { ok: false, reason: 'expired' };
  if (tap.unlisted) return tap.unlisted;
  const custom = !tap.action.method || tap.startMethod;
  if (![true, password, custom, device, selfie][level]) return { ok: false, reason: 'unsupported' };
  if (tap.action.numberDigits && !tap.number)
    return { ok: false, reason: 'not-verified', detail: 'number-required' };
  if (level !== 1 || tap.attemptsLeft > 0) return undefined;
  return { ok: false, reason: 'attempts-exhausted', retryAfterMs: tap.retryAfterMs };
}

export function requireAction(notification: Notification, value: string): Action {
  const action = notification.actions.find((candidate) => candidate.action === value);
  if (action) return action;
  const known = notification.actions.map((candidate) => describe(candidate.action)).join(', ');
  throw new StepUpError('unknown-action', `No action ${describe(value)}: this notification has ${known}.`);
}

let keyCount = 0;

/** The key must be unique but need not be secret, because it only tells a repeated send from a new one. */
export function newIdempotencyKey(): string {
  const random = () => Math.floor(Math.random() * 1e9);
  return `${Date.now()}-${++keyCount}-${random()}-${random()}`;
}
