import * as z from 'zod';
import { type Action, type AuthLevel, describe } from '../engine.js';
import { action, bytes } from '../http/fields.js';
import type { StoredNotification } from '../requests/notifications-table.js';
import type { Caller, Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import { type Binding, ticketKind } from './tickets-table.js';
import type { ProofType, Signature } from './types.js';

/** Names one request of a device, so that its copies are judged once. It has no colon: see `requestNonceOf`. */
export const requestId = z
  .string()
  .regex(/^[\w-]{1,100}$/, 'expected up to 100 letters, digits, - and _')
  .optional();

/** A user's press of one button on a pending notification, as the server's own record has it. */
export interface UncheckedTap {
  readonly user: Caller;
  readonly notification: StoredNotification;
  readonly action: Action;
  /** What its challenges and proofs are bound to. */
  readonly binding: Binding;
}

declare const checked: unique symbol;

/** A tap whose request has passed `judgeRequest`. Nothing else makes one, and nothing is proved without one. */
export interface Tap extends UncheckedTap {
  readonly [checked]: true;
  /** Over the request in hand, where it has a good one. */
  readonly signature?: Signature | undefined;
}

/** What every step of a tap, and its answer, may bring. A released app sends `action` alone. */
export const tapFields = {
  action,
  requestId,
  /** Read only as part of the hash that a signing app makes its `requestId`. */
  requestSalt: z.string().max(200).optional(),
  number: z.string().max(100).optional(),
  requestSignature: z.string().max(1000).pipe(bytes).optional(),
};

export type TapFields = z.output<z.ZodObject<typeof tapFields>>;

export const proofs = ticketKind<{
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  readonly signature?: Signature | undefined;
}>('proof');

/** Another user's notification looks just like one that does not exist. */
export async function findOwn({ store }: Context, user: Caller, id: string): Promise<StoredNotification> {
  const notification = await store.notifications.find(id, ['user_key', user.key], Date.now());
  if (notification) return notification;
  throw new Refusal('refused', 'This user has no such notification.', { detail: 'unknown-notification' });
}

const cancelMessages = {
  cancelled: 'The sender cancelled the notification.',
  reported: 'The person reported the notification as not theirs.',
  'wrong-number': 'Three wrong numbers ended the notification.',
};

export function assertPending({ status, cancel_reason }: StoredNotification): void {
  if (status === 'UPDATED') throw new Refusal('already-answered', 'The notification has been answered.');
  if (status === 'EXPIRED') throw new Refusal('expired', 'The notification has expired.');
  if (status === 'CANCELLED') {
    const detail = cancel_reason ?? 'cancelled';
    throw new Refusal('refused', cancelMessages[detail], { detail });
  }
}

export function tapOn(user: Caller, notification: StoredNotification, value: string): UncheckedTap {
  assertPending(notification);
  const action = notification.request.actions.find((candidate) => candidate.action === value);
  if (!action) {
    throw new Refusal('refused', `The notification has no action ${describe(value)}.`, {
      detail: 'unknown-action',
    });
  }
  return {
    user,
    notification,
    action,
    binding: { user: user.key, notificationId: notification.id, action: value },
  };
}

/** Levels are no ladder: a method proves only the actions that name it. */
export async function readTap(
  context: Context,
  user: Caller,
  id: string,
  value: string,
  level: AuthLevel,
): Promise<UncheckedTap> {
  const tap = tapOn(user, await findOwn(context, user, id), value);
  if (tap.action.authlevel === level) return tap;
  const message = `The action ${describe(value)} has authlevel ${tap.action.authlevel}; this route proves ${level}.`;
  throw new Refusal('refused', message, { detail: 'wrong-method' });
}

export const invalidChallenge = () =>
  new Refusal('not-verified', 'The challenge is unknown, used, expired or for something else.', {
    detail: 'invalid-challenge',
  });

/** `store` is the transaction in which the method's success is recorded. */
export const issueProof = (
  { settings }: Context,
  store: Store,
  { binding, signature }: Tap,
  proofType: ProofType,
  credentialId?: string,
): Promise<string> =>
  store.tickets.issue(
    proofs,
    binding,
    // The evidence has no use for a password's signature, whose nonce is a salted hash of the password.
    { proofType, credentialId, signature: proofType === 'password' ? undefined : signature },
    Date.now() + settings.limits.proofLifetimeMs,
  );
