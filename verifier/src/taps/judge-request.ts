import { isDerivedRequestId } from '../engine.js';
import { assertNumber } from './number.js';
import { changedRequest, findStoredRefusal, type OnceOptions, replyLifetimeMs, runOnce } from './once.js';
import { recordingRefusal } from './refused-tries.js';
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
 * The one way from a device's request to a `Tap`. In this order, it checks that the device signed the request, that
 * no request with this id was judged before, and that the number is right. Only then does `handle` judge anything.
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
  const recordingUnsigned = <T>(check: () => Promise<T>) => recordingRefusal(unchecked, request, check);

  const signature = await recordingUnsigned(() => readSignature(deps, unchecked, request));
  const tap = { ...unchecked, signature } as Tap;
  const judge = () =>
    recordingRefusal(tap, request, async () => {
      await assertNumber(deps, tap, fields);
      return handle(tap);
    });
  if (!signature)
    return isIdempotent ? judge() : runOnce(deps.hooks, store, { binding, route: step, requestId }, judge);

  const fieldsHash = hashFields(request);
  const signed: OnceOptions = {
    binding,
    // The level-2 hook's verdict is stored under the plain name of the answer.
    route: isIdempotent ? `signed-${step}` : step,
    requestId,
    // A signature is good for as long as its notification, also on an instance whose clock is behind.
    until: notification.expires_at + replyLifetimeMs,
    repeatableWith: isIdempotent ? fieldsHash : undefined,
  };
  if (requestId !== fieldsHash && isDerivedRequestId(requestId ?? '')) {
    const refusal = await findStoredRefusal(store, signed);
    if (refusal) throw refusal;
    return recordingUnsigned(() => Promise.reject(changedRequest()));
  }
  return runOnce(deps.hooks, store, signed, judge);
}
