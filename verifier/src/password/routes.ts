import * as z from 'zod';
import type { Route } from '../http/route.js';
import { type LockLimits, Lockout } from '../locks/lockout.js';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { Problem, Refusal } from '../runtime/refusals.js';
import type { Runtime } from '../runtime/runtime.js';
import { type Proofs, proofReply } from '../taps/proofs.js';
import type { Tap } from '../taps/tap.js';

/** The check of level 1, which only the host can make. */
export interface PasswordHooks {
  /**
   * Checks the password of level 1, which is `unsupported` without this hook. Only `true` passes. Neither `expired`
   * (right, but too old) nor `unavailable` (not checked) costs an attempt. A throw costs one, because some
   * directories throw on a wrong password.
   *
   * A timeout costs no attempt, but a "no" that arrives later is counted then. If your directory delays wrong
   * passwords past `limits.hookTimeoutMs`, ignore `signal`. Otherwise those guesses are never counted.
   */
  verifyPassword?:
    | ((call: UserCall & { readonly password: string }) => Awaitable<boolean | 'expired' | 'unavailable'>)
    | undefined;
}

interface PasswordDependencies extends Runtime, PasswordHooks {
  readonly proofs: Proofs;
  readonly lockLimits: LockLimits;
}

export function createPasswordRoute(deps: PasswordDependencies): Route {
  const { proofs, verifyPassword, lockLimits } = deps;
  const rule = { method: 'password', reason: 'attempts-exhausted', voidsProofs: true } as const;
  const lockout = new Lockout(deps, { ...rule, ...lockLimits });

  async function provePassword(tap: Tap, password: string) {
    if (!verifyPassword) throw new Refusal('unsupported', 'This server has no verifyPassword hook.');
    const { id: userId, request } = tap.caller;
    const verdict = await lockout.judge(
      tap,
      'verifyPassword',
      (signal) => verifyPassword({ userId, password, request, signal }),
      (late) => late !== true && late !== 'expired' && late !== 'unavailable',
    );

    if (verdict === true)
      return lockout.pass(tap, (transaction) => proofs.issue(transaction, tap, 'password'));
    if (verdict === 'expired' || verdict === 'unavailable') {
      await lockout.refund(tap);
      throw verdict === 'expired'
        ? new Refusal('password-expired', 'The password has expired.')
        : new Problem('unavailable', 'Passwords cannot be checked at the moment.');
    }
    const count = await lockout.fail(tap);
    const reason = count.attemptsLeft > 0 ? 'wrong-password' : 'attempts-exhausted';
    throw new Refusal(reason, 'The password is wrong.', count);
  }

  return proofs.step('password-proof', 1, {
    operationId: 'provePassword',
    summary: 'Level 1: check the password',
    input: z.object({ password: z.string().min(1).max(4096) }),
    reply: proofReply,
    handle: (tap, { password }) => provePassword(tap, password),
  });
}
