import type { AuthLevel } from '../protocol/levels.js';
import { readNotifications } from '../protocol/notification.js';
import type { AdapterRig, Situation } from './adapter-rig.js';
import { buildNotification } from './build-notification.js';
import { pollUntil } from './waiting.js';

/** How a call settled. It is `undefined` while the call is pending. */
export type Settled = { readonly threw: true } | { readonly threw: false; readonly value: unknown };

/** Prepares one call of an adapter, with the arguments that the engine would pass. */
export function createTestCall(
  rig: AdapterRig<object>,
  call: Situation['call'],
  authlevel: AuthLevel,
  patienceMs: number,
) {
  const controller = new AbortController();
  const [notification] = readNotifications([buildNotification({ authlevel })]).notifications;
  const idempotencyKey = `sample-${notification?.id}`;
  const extras = {
    getNotifications: { query: undefined },
    verify: { password: 'sample password' },
    capture: { camera: 'front' },
    submit: { proof: undefined, idempotencyKey },
    checkAnswer: { idempotencyKey },
    // This is half of `patienceMs`, so that an adapter which waits for all of `waitMs` still settles in time.
    waitForChange: { version: 'sample-version', waitMs: Math.ceil(patienceMs / 2) },
  };
  const invoke = async (name: Situation['call'], more?: object) => {
    const argument = {
      notification,
      action: notification?.actions[0],
      ...extras[name as keyof typeof extras],
      ...rig.argument,
      ...more,
    };
    const method = (rig.adapter as Record<string, unknown>)[name];
    if (typeof method !== 'function') throw new TypeError(`The adapter has no method ${name}.`);
    return method.call(rig.adapter, { ...argument, signal: controller.signal });
  };

  let settled: Settled | undefined;
  return {
    abort: () => controller.abort(),
    /** Makes the call, with `changes` to its argument. For `validate`, a capture comes first. */
    async begin({ isAborted = false, changes = {} } = {}): Promise<void> {
      const captured = call === 'validate' ? await invoke('capture').catch(() => {}) : undefined;
      if (isAborted) controller.abort();
      invoke(call, { ...(captured && { selfie: captured.selfie }), ...changes }).then(
        (value) => {
          settled = { threw: false, value };
        },
        () => {
          settled = { threw: true };
        },
      );
    },
    waitForResult: () => pollUntil(() => settled, patienceMs),
    isSettled: () => settled !== undefined,
    /** Resolves whether `isHolding` returns `expected` in time. It is true for a rig without `isHolding`. */
    waitForHolding: async (expected: boolean) =>
      !rig.isHolding ||
      (await pollUntil(() => rig.isHolding?.() === expected || undefined, patienceMs)) === true,
  };
}
