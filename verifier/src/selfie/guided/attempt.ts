import { Lockout } from '../../locks/lockout.js';
import type { Caller, Context } from '../../runtime/context.js';
import type { RefusalFields } from '../../runtime/refusals.js';
import type { Store } from '../../storage/store.js';
import { spendChallenge } from '../challenge.js';

/** A failure that was counted in advance, so that walking away needs no further word from the device. */
export interface Attempt {
  readonly attemptsLeft: number;
  /** Where it was the last one: the lock that it set, which does not stop the capture itself. */
  readonly lockedUntil?: number | undefined;
  readonly isRefundable: boolean;
}

const lockoutOf = (context: Context, user: Caller) => new Lockout(context, user, 'selfie');

export async function takeAttempt(context: Context, user: Caller): Promise<Attempt> {
  const lockout = lockoutOf(context, user);
  await lockout.assertOpen();
  const challengesLeft = await spendChallenge(context, user);
  await lockout.reserve();
  const { attemptsLeft, retryAfterMs } = await lockout.fail();
  return {
    attemptsLeft,
    lockedUntil: retryAfterMs && Date.now() + retryAfterMs,
    // An app can feign a fault or a slow link, so either is believed only while challenges outnumber attempts.
    isRefundable: challengesLeft > context.settings.lockouts.selfie.attempts,
  };
}

export const countOf = ({ attemptsLeft, lockedUntil }: Attempt): RefusalFields => ({
  attemptsLeft,
  ...(lockedUntil && { retryAfterMs: Math.max(1, lockedUntil - Date.now()) }),
});

export const countAfterRefund = (attempt: Attempt): RefusalFields =>
  attempt.isRefundable ? { attemptsLeft: attempt.attemptsLeft + 1 } : countOf(attempt);

export async function assertNotLockedSince(context: Context, user: Caller, attempt: Attempt): Promise<void> {
  if (!attempt.lockedUntil) await lockoutOf(context, user).assertOpen();
}

export async function passAttempt<T>(
  context: Context,
  user: Caller,
  attempt: Attempt,
  reward: (store: Store) => Promise<T>,
): Promise<T> {
  const { counts } = context.store;
  if (attempt.lockedUntil) await counts.clear(user.key, 'selfie');
  const value = await lockoutOf(context, user).pass(reward);
  await counts.clear(user.key, 'selfie-challenge');
  return value;
}

export async function refundAttempt(
  { store, settings }: Context,
  user: Caller,
  attempt: Attempt,
): Promise<void> {
  if (!attempt.isRefundable) return;
  await store.transaction(async ({ counts }) => {
    const counter = await counts.hold(user.key, 'selfie');
    const before =
      attempt.lockedUntil && counter.locked_until > Date.now()
        ? { failures: settings.lockouts.selfie.attempts - 1, locked_until: 0 }
        : { failures: Math.max(0, counter.failures - 1) };
    await counts.write(user.key, 'selfie', { ...counter, ...before });
  });
}
