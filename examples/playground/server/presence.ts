/** A watching phone asks again at least every 25 s. */
const silenceMs = 30_000;

/** Stands in for APNs or FCM: a push counts as delivered while a phone is watching its inbox. */
export function createPresence() {
  let heardAt = -Infinity;
  return {
    hear(): void {
      heardAt = performance.now();
    },
    isPhoneOn: () => performance.now() < heardAt + silenceMs,
  };
}

export type Presence = ReturnType<typeof createPresence>;
