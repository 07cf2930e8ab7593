import * as z from 'zod';
import type { StoredCredential } from '../credentials/table.js';
import { type Action, describe, limits } from '../engine.js';
import { bytes } from '../http/fields.js';
import type { Call } from '../http/route.js';
import type { EventDependencies } from '../requests/events.js';
import { assertPending } from '../requests/lifecycle.js';
import type { StoredNotification } from '../requests/stored-notification.js';
import type { Awaitable, Hooks, UserCall } from '../runtime/hooks.js';
import type { Parsed } from '../runtime/option-fields.js';
import { Refusal } from '../runtime/refusals.js';
import type { Binding } from '../storage/tickets.js';
import type { Signature } from './evidence.js';

/** The check that the host makes of an answer itself. */
export interface TapHooks {
  /**
   * Level 2: judges the `proof` of the app's `custom` adapter. Without it, level 2 is the same as level 0. It has
   * no say over a button that names a method. Only `true` passes. The hook must tie the proof to this request, and
   * limit guesses itself.
   */
  verifyCustom?:
    | ((
        call: UserCall & {
          readonly notificationId: string;
          readonly action: Action;
          readonly proof: unknown;
        },
      ) => Awaitable<boolean>)
    | undefined;
}

/** What an answer to a method's button must prove. */
export interface MethodRule {
  /** The built-in steps and code methods that it consists of, at any depth. */
  readonly steps: ReadonlySet<string>;
  isSatisfiedBy(passed: readonly string[]): boolean;
}

export interface TapDependencies extends EventDependencies, TapHooks {
  readonly hooks: Hooks;
  readonly methodRules: ReadonlyMap<string, MethodRule>;
  readonly requireSignature: boolean;
  readonly proofLifetimeMs: number;
}

/** A user's press of one button on a pending notification, as the server's own record has it. */
export interface UncheckedTap extends Call {
  readonly notification: StoredNotification;
  readonly action: Action;
  /** What its challenges and proofs are bound to. */
  readonly binding: Binding;
  /** The step of the button's method that this request is part of. */
  readonly methodStep?: string | undefined;
  /** The user's credentials, where they were read with the notification. */
  readonly credentials?: readonly StoredCredential[];
}

declare const checked: unique symbol;

/** A tap whose request has passed `judgeRequest`. Nothing else makes one, and nothing is proved without one. */
export interface Tap extends UncheckedTap {
  readonly [checked]: true;
  /** The device's signature over this request, where it has a valid one. */
  readonly signature?: Signature | undefined;
}

export const actionField = z.string().min(1).max(limits.name).describe("The button's action value.");

/** It has no colon, because the signed nonce joins its parts with colons. */
export const requestIdField = z
  .string()
  .regex(/^[\w-]{1,100}$/, 'expected up to 100 letters, digits, - and _')
  .optional()
  .describe('Unique to this request. Its copies get the first reply, and cost nothing.');

/** What every step of a tap, and its answer, may bring. An early 0.1.0 app sends only `action`. */
export const tapFields = {
  action: actionField,
  requestId: requestIdField,
  requestSalt: z
    .string()
    .max(200)
    .optional()
    .describe('Random text, where requestId is a hash of the other fields.'),
  number: z
    .string()
    .max(100)
    .optional()
    .describe('What the person typed, where the action has match_number.'),
  requestSignature: z
    .string()
    .max(1000)
    .pipe(bytes)
    .optional()
    .describe("Base64 of the signer's signature over the statement."),
};

export type TapFields = Parsed<typeof tapFields>;

export function buildTap(call: Call, notification: StoredNotification, value: string): UncheckedTap {
  const { caller, store } = call;
  assertPending(notification);
  const action = notification.request.actions.find((candidate) => candidate.action === value);
  if (!action) {
    const message = `The notification has no action ${describe(value)}.`;
    throw new Refusal('refused', message, { detail: 'unknown-action' });
  }
  const binding = { user: caller.key, notificationId: notification.id, action: value };
  return { caller, store, notification, action, binding };
}

export const invalidChallenge = () =>
  new Refusal('not-verified', 'The challenge is unknown, used, expired or for something else.', {
    detail: 'invalid-challenge',
  });
