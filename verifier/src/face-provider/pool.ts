import { FaceError } from './error.js';
import { FaceWorker, type WorkerSettings } from './face-worker.js';
import type { Vision } from './messages.js';

export interface PoolSettings extends WorkerSettings {
  readonly workers: number;
  readonly maxQueue: number;
}

/** A slot runs one check at a time. Its worker starts on demand, and is replaced after it dies. */
interface Slot {
  worker?: FaceWorker;
  isBusy: boolean;
}

/** Gives each check a worker to itself, in order of arrival. */
export class WorkerPool {
  readonly #settings: PoolSettings;
  readonly #slots: readonly Slot[];
  readonly #waiting = new Set<(slot: Slot) => void>();
  #closedError: FaceError | undefined;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
    this.#slots = Array.from({ length: settings.workers }, () => ({ isBusy: false }));
  }

  async ready(): Promise<void> {
    await Promise.all(this.#slots.map(async (slot) => this.#ensureWorker(slot).loaded));
  }

  /** Runs a check. If `signal` aborts, the check leaves the queue at once, or stops after the current frame. */
  async run<Verdict>(signal: AbortSignal, check: (vision: Vision) => Promise<Verdict>): Promise<Verdict> {
    const slot = await this.#acquireSlot(signal);
    try {
      const worker = this.#ensureWorker(slot);
      await worker.loaded;
      return await check({
        findFace(frame) {
          signal.throwIfAborted();
          return worker.findFace(frame);
        },
        measureBrightness: worker.measureBrightness,
        measureParallax: worker.measureParallax,
      });
    } finally {
      const [next] = this.#waiting;
      if (next) next(slot);
      else slot.isBusy = false;
    }
  }

  /** Fails the running checks. Each waiting check then gets a slot, and fails too. */
  async close(): Promise<void> {
    const reason = new FaceError('closed', 'The face provider is closed.');
    this.#closedError = reason;
    await Promise.all(this.#slots.map(({ worker }) => worker?.close(reason)));
  }

  #ensureWorker(slot: Slot): FaceWorker {
    if (this.#closedError) throw this.#closedError;
    if (!slot.worker || slot.worker.isDead) slot.worker = new FaceWorker(this.#settings);
    return slot.worker;
  }

  async #acquireSlot(signal: AbortSignal): Promise<Slot> {
    signal.throwIfAborted();
    const free = this.#slots.find(({ isBusy }) => !isBusy);
    if (free) {
      free.isBusy = true;
      return free;
    }
    const { maxQueue } = this.#settings;
    if (this.#waiting.size >= maxQueue)
      throw new FaceError('busy', `Every face worker is busy, and the queue of ${maxQueue} is full.`);
    return new Promise((resolve, reject) => {
      const admit = (slot: Slot) => {
        this.#waiting.delete(admit);
        signal.removeEventListener('abort', leave);
        resolve(slot);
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
