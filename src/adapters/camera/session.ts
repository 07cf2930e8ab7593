import { CameraFault } from './faults.js';

/** The engine's clock, as far as a capture uses it. */
export interface CaptureClock {
  setTimeout(callback: () => void, milliseconds: number): unknown;
  clearTimeout(id: unknown): void;
  now?(): number;
}

const systemClock: CaptureClock = {
  setTimeout: (callback, milliseconds) => setTimeout(callback, milliseconds),
  clearTimeout: (id) => clearTimeout(id as never),
};

/** The lifetime of one camera call. All its resources are released together, synchronously, when it ends. */
export class CaptureSession {
  readonly #cleanUps = new Set<(cause: unknown) => void>();
  readonly #clock: CaptureClock;
  #ending: { readonly cause: unknown } | undefined;

  constructor(signal: AbortSignal | undefined, clock = systemClock) {
    this.#clock = clock;
    const abort = () => this.end();
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.onEnd(() => signal?.removeEventListener('abort', abort));
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  /** Milliseconds from any origin. */
  now(): number {
    return this.#clock.now?.() ?? Date.now();
  }

  /** Runs `cleanUp` when the session ends, or at once if it has ended. Returns a function that unregisters it. */
  onEnd(cleanUp: (cause: unknown) => void): () => void {
    if (this.#ending) cleanUp(this.#ending.cause);
    else this.#cleanUps.add(cleanUp);
    return () => void this.#cleanUps.delete(cleanUp);
  }

  /** Ends the session. Every current and later wait rejects with `cause`. */
  end(cause: unknown = new CameraFault('aborted')): void {
    if (this.#ending) return;
    this.#ending = { cause };
    for (const cleanUp of this.#cleanUps) cleanUp(cause);
  }

  /** Starts `work` unless the session has ended, and rejects as soon as the session ends. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const unsubscribe = this.onEnd(reject);
      if (!this.hasEnded) work().then(resolve, reject).then(unsubscribe);
    });
  }

  /** Runs `action` later, unless the session ends first. Returns the function that cancels it. */
  schedule(milliseconds: number, action: () => void): () => void {
    const cancel = () => this.#clock.clearTimeout(timer);
    const timer = this.#clock.setTimeout(action, milliseconds);
    this.onEnd(cancel);
    return cancel;
  }

  /** Like `run`, but ends the session with `fault` if the work takes too long. */
  runWithTimeout<T>(milliseconds: number, fault: CameraFault, work: () => Promise<T>): Promise<T> {
    return this.run(work).finally(this.schedule(milliseconds, () => this.end(fault)));
  }

  async sleep(milliseconds: number): Promise<void> {
    await this.run(() => new Promise<void>((resolve) => this.schedule(milliseconds, resolve)));
    if (this.#ending) throw this.#ending.cause;
  }
}
