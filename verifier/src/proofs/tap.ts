import { type Action, type AuthLevel, describe } from '../engine.js';
import type { StoredNotification } from '../requests/notifications-table.js';
import type { Caller, Context } from '../runtime/context.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import type { Binding } from './tickets-table.js';
import type { ProofType } from './types.js';

/** A user's press of one button on a pending notification, as the server's own record has it. */
export interface Tap {
  readonly user: Caller;
  readonly notification: StoredNotification;
  readonly action: Action;
  /** What its challenges and proofs are bound to. */
  readonly binding: Binding;
}

/** Another user's notification looks just like one that does not exist. */
export async function findOwn({ store }: Context, user: Caller, id: string): Promise<StoredNotification> {
  const notification = await store.notifications.find(id, ['user_key', user.key], Date.now());
  if (notification) return notification;
  throw new Refusal('refused', 'This user has no such notification.', { detail: 'unknown-notification' });
}

export function assertPending({ status }: StoredNotification): void {
  if (status === 'UPDATED') throw new Refusal('already-answered', 'The notification has been answered.');
  if (status === 'EXPIRED') throw new Refusal('expired', 'The notification has expired.');
  if (status === 'CANCELLED')
    throw new Refusal('refused', 'The sender cancelled the notification.', { detail: 'cancelled' });
}

export function tapOn(user: Caller, notification: StoredNotification, value: string): Tap {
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
): Promise<Tap> {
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
  { binding }: Tap,
  proofType: ProofType,
  credentialId?: string,
): Promise<string> =>
  store.tickets.issue(
    'proof',
    binding,
    { proofType, credentialId },
    Date.now() + settings.limits.proofLifetimeMs,
  );
