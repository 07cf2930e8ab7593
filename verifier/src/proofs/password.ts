import { Lockout } from '../locks/lockout.js';
import type { Context } from '../runtime/context.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import { issueProof, type Tap } from './tap.js';

/** Level 1. */
export async function provePassword(
  context: Context,
  tap: Tap,
  password: string,
): Promise<{ proof: string }> {
  const { verifyPassword } = context.settings;
  if (!verifyPassword) throw new Refusal('unsupported', 'This server has no verifyPassword hook.');
  const { id: userId, request } = tap.user;
  const lockout = new Lockout(context, tap.user, 'password');

  const verdict = await lockout.judge(
    'verifyPassword',
    (signal) => verifyPassword({ userId, password, request, signal }),
    (late) => late !== true && late !== 'expired' && late !== 'unavailable',
  );

  if (verdict === true)
    return { proof: await lockout.pass((store) => issueProof(context, store, tap, 'password')) };
  if (verdict === 'expired' || verdict === 'unavailable') {
    await lockout.refund();
    throw verdict === 'expired'
      ? new Refusal('password-expired', 'The password has expired.')
      : new Problem('unavailable', 'Passwords cannot be checked at the moment.');
  }
  const count = await lockout.fail();
  throw new Refusal(
    count.attemptsLeft > 0 ? 'wrong-password' : 'attempts-exhausted',
    'The password is wrong.',
    count,
  );
}
