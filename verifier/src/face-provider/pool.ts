import { FaceError } from './error.js';
import { FaceWorker, type WorkerSettings } from './face-worker.js';
import type { Vision } from './messages.js';

export interface PoolSettings extends WorkerSettings {
  readonly workers: number;
  readonly maxQueue: number;
}

/** A place for one check at a time. Its worker starts when it is needed, also after a death. */
interface Seat {
  worker?: FaceWorker;
  isTaken: boolean;
}

/** Gives each check a worker to itself, in order of arrival. */
export class Pool {
  readonly #settings: PoolSettings;
  readonly #seats: readonly Seat[];
  readonly #waiting = new Set<(seat: Seat) => void>();
  #closed: FaceError | undefined;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
    this.#seats = Array.from({ length: settings.workers }, () => ({ isTaken: false }));
  }

  async ready(): Promise<void> {
    await Promise.all(this.#seats.map(async (seat) => this.#workerAt(seat).loaded));
  }

  /** Runs a check. An aborted one leaves the queue at once, or stops after the frame in hand. */
  async run<Verdict>(signal: AbortSignal, check: (vision: Vision) => Promise<Verdict>): Promise<Verdict> {
    const seat = await this.#take(signal);
    try {
      const worker = this.#workerAt(seat);
      await worker.loaded;
      return await check({
        look(frame) {
          signal.throwIfAborted();
          return worker.look(frame);
        },
        light: (frame) => worker.light(frame),
        parallax: (before, after) => worker.parallax(before, after),
      });
    } finally {
      const [next] = this.#waiting;
      if (next) next(seat);
      else seat.isTaken = false;
    }
  }

  /** Fails the running checks, and with them each waiting one as its turn comes. */
  async close(): Promise<void> {
    const reason = new FaceError('closed', 'The face provider is closed.');
    this.#closed = reason;
    await Promise.all(this.#seats.map(({ worker }) => worker?.close(reason)));
  }

  #workerAt(seat: Seat): FaceWorker {
    if (this.#closed) throw this.#closed;
    if (!seat.worker || seat.worker.isDead) seat.worker = new FaceWorker(this.#settings);
    return seat.worker;
  }

  async #take(signal: AbortSignal): Promise<Seat> {
    signal.throwIfAborted();
    const free = this.#seats.find(({ isTaken }) => !isTaken);
    if (free) {
      free.isTaken = true;
      return free;
    }
    if (this.#waiting.size >= this.#settings.maxQueue)
      throw new FaceError(
        'busy',
        `Every face worker is busy, and the queue of ${this.#settings.maxQueue} is full.`,
      );
    return new Promise((resolve, reject) => {
      const admit = (seat: Seat) => {
        this.#waiting.delete(admit);
        signal.removeEventListener('abort', leave);
        resolve(seat);
      };
      const leave = () => {
        this.#waiting.delete(admit);
        reject(signal.reason);
      };
      this.#waiting.add(admit);
      signal.addEventListener('abort', leave, { once: true });
    });
  }
}
