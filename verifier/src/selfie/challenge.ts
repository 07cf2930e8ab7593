import { randomInt } from 'node:crypto';
import { Lockout } from '../locks/lockout.js';
import type { Caller, Context } from '../runtime/context.js';
import type { Movement } from './provider.js';

export const randomMovements = (length: number): Movement[] =>
  Array.from({ length }, () => (randomInt(2) ? 'turn-left' : 'turn-right'));

/**
 * Counts a challenge until one is passed, or asking again until it fits a recording would be free. Every route
 * draws on this one allowance, and nothing gives a challenge back. Resolves how many are left.
 */
export async function spendChallenge(context: Context, user: Caller): Promise<number> {
  const challenges = new Lockout(context, user, 'selfie-challenge');
  await challenges.reserve();
  return (await challenges.fail()).attemptsLeft;
}
