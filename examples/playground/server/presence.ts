/** A phone that watches its inbox polls at least every 25 s. */
const offlineAfterMs = 30_000;

/** Stands in for APNs or FCM: a push counts as delivered while a phone is watching its inbox. */
export function createPresence() {
  let lastSeenAt = -Infinity;
  return {
    markSeen(): void {
      lastSeenAt = performance.now();
    },
    isPhoneOnline: () => performance.now() < lastSeenAt + offlineAfterMs,
  };
}

export type Presence = ReturnType<typeof createPresence>;
