import { Problem } from '../runtime/refusals.js';

/** One caller may hold this part of the budget, so that their stalled uploads shut out nobody else. */
const sharePerCaller = 1 / 4;
const maxWaitMs = 10_000;
const maxWaitingPerCaller = 256;
const retryAfterMs = 1000;

interface Waiter {
  readonly amount: number;
  readonly admit: () => void;
}

/** One request's part of the budget. */
export interface BudgetClaim {
  /** The first call waits for room. A later one gives back what turned out not to be needed. */
  resize(owner: string, bytes: number): Promise<void>;
  release(): void;
}

/** Bounds the memory of the large bodies that are being read or worked on. A waiting body stays in its socket. */
export class BodyBudget {
  readonly #total: number;
  readonly #held = new Map<string, number>();
  readonly #waiting = new Map<string, Set<Waiter>>();
  #used = 0;

  constructor(total: number) {
    this.#total = total;
  }

  open(memoryPerByte: number): BudgetClaim {
    let held: { owner: string; amount: number } | undefined;
    const shrinkTo = (amount: number) => {
      if (!held || amount >= held.amount) return;
      this.#add(held.owner, amount - held.amount);
      held.amount = amount;
      this.#admitWaiting();
    };
    return {
      resize: async (owner, bytes) => {
        const amount = bytes * memoryPerByte;
        if (held) return shrinkTo(amount);
        await this.#take(owner, amount);
        held = { owner, amount };
      },
      release: () => shrinkTo(0),
    };
  }

  #heldBy(owner: string): number {
    return this.#held.get(owner) ?? 0;
  }

  #add(owner: string, amount: number): void {
    const held = this.#heldBy(owner) + amount;
    if (held > 0) this.#held.set(owner, held);
    else this.#held.delete(owner);
    this.#used += amount;
  }

  // A first body always fits, however the limits are set.
  #fitsShare(owner: string, amount: number): boolean {
    return !this.#held.has(owner) || this.#heldBy(owner) + amount <= this.#total * sharePerCaller;
  }

  #fitsTotal(amount: number): boolean {
    return this.#used === 0 || this.#used + amount <= this.#total;
  }

  #take(owner: string, amount: number): Promise<void> {
    const queue = this.#waiting.get(owner) ?? new Set();
    const refusal = () =>
      this.#fitsShare(owner, amount)
        ? new Problem('unavailable', 'The server is busy with other large bodies.', retryAfterMs)
        : new Problem('rate-limited', 'Too many large bodies at once.', retryAfterMs);
    if (queue.size >= maxWaitingPerCaller) return Promise.reject(refusal());

    return new Promise((resolve, reject) => {
      const leave = (settle: () => void) => {
        clearTimeout(timer);
        queue.delete(waiter);
        if (queue.size === 0) this.#waiting.delete(owner);
        settle();
      };
      const waiter = { amount, admit: () => leave(resolve) };
      const timer = setTimeout(() => {
        leave(() => reject(refusal()));
        this.#admitWaiting();
      }, maxWaitMs);
      this.#waiting.set(owner, queue.add(waiter));
      this.#admitWaiting();
    });
  }

  /** Whoever holds least goes next, and keeps that place until there is room. */
  #admitWaiting(): void {
    for (;;) {
      let next: { owner: string; waiter: Waiter } | undefined;
      for (const [owner, [waiter]] of this.#waiting) {
        if (!waiter || !this.#fitsShare(owner, waiter.amount)) continue;
        if (!next || this.#heldBy(owner) < this.#heldBy(next.owner)) next = { owner, waiter };
      }
      if (!next || !this.#fitsTotal(next.waiter.amount)) return;
      this.#add(next.owner, next.waiter.amount);
      next.waiter.admit();
    }
  }
}
