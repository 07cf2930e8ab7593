import { isDerivedRequestId } from '../engine.js';
import { assertNumber } from './number.js';
import { changedRequest, findStoredRefusal, replyLifetimeMs, runOnce } from './once.js';
import { withRefusalRecord } from './refused-tries.js';
import { hashFields, readSignature, type SignedRequest } from './signature.js';
import type { Tap, TapDependencies, UncheckedTap } from './tap.js';

/** A request that is part of a tap: a step of a proof, or the answer. */
export interface TapRequest extends SignedRequest {
  /**
   * Whether handling the very same request twice has the effect of handling it once. An unsigned one then needs no
   * stored reply. A signed one always has one, whatever a route says here.
   */
  readonly isIdempotent?: boolean | undefined;
}

/**
 * Only this function turns a device's request into a `Tap`. It checks the signature first, then that no request with
 * this id was judged before, and then the number. `handle` runs only after all three checks.
 */
export async function judgeRequest<Result extends object>(
  deps: TapDependencies,
  unchecked: UncheckedTap,
  request: TapRequest,
  handle: (tap: Tap) => Promise<Result>,
): Promise<Result> {
  const { step, fields, isIdempotent } = request;
  const { store, binding, notification } = unchecked;
  const { requestId } = fields;
  const withUnsignedRefusalRecord = <T>(check: () => Promise<T>) =>
    withRefusalRecord(unchecked, request, check);

  const signature = await withUnsignedRefusalRecord(() => readSignature(deps, unchecked, request));
  const tap = { ...unchecked, signature } as Tap;
  const judge = () =>
    withRefusalRecord(tap, request, async () => {
      await assertNumber(deps, tap, fields);
      return handle(tap);
    });
  // Without the prefix, a signed answer would share its stored reply with the verdict of `verifyCustom`.
  const identity = { binding, route: isIdempotent ? `signed-${step}` : step, requestId };
  async function repeatStoredRefusal(): Promise<void> {
    const refusal = await findStoredRefusal(store, identity);
    if (refusal) throw refusal;
  }

  if (!signature) {
    if (!isIdempotent) return runOnce(deps.hooks, store, identity, judge);
    // The request may have been judged as a signed one, before its key was revoked.
    if (fields.requestSignature) await repeatStoredRefusal();
    return judge();
  }

  const fieldsHash = hashFields(request);
  if (requestId !== fieldsHash && isDerivedRequestId(requestId ?? '')) {
    await repeatStoredRefusal();
    return withUnsignedRefusalRecord(() => Promise.reject(changedRequest()));
  }
  // A signature is good for as long as its notification, also on an instance whose clock is behind.
  const until = notification.expires_at + replyLifetimeMs;
  const repeatableWith = isIdempotent ? fieldsHash : undefined;
  return runOnce(deps.hooks, store, { ...identity, until, repeatableWith }, judge);
}
