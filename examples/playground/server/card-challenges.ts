import { randomInt } from 'node:crypto';
import { timingSafeEqual } from 'hono/utils/buffer';
import { computeCardResponse } from '../card-response.js';

const lifetimeMs = 5 * 60_000;

/** The bank's side of the card reader. A challenge belongs to one request, and takes one response. */
export function createCardChallenges() {
  const open = new Map<string, { readonly challenge: string }>();
  return {
    issue(notificationId: string): string {
      const entry = { challenge: String(randomInt(100_000, 1_000_000)) };
      open.set(notificationId, entry);
      setTimeout(() => open.get(notificationId) === entry && open.delete(notificationId), lifetimeMs).unref();
      return entry.challenge;
    },
    async redeem(notificationId: string, response: string): Promise<boolean> {
      const entry = open.get(notificationId);
      open.delete(notificationId);
      return entry !== undefined && timingSafeEqual(response, await computeCardResponse(entry.challenge));
    },
  };
}

export type CardChallenges = ReturnType<typeof createCardChallenges>;
