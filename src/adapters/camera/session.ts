import { CameraFault } from './faults.js';

/** The life of one call. Whatever it holds is released in one place, in the tick in which it ends. */
export class CaptureSession {
  readonly #cleanUps = new Set<(fault: CameraFault) => void>();
  #fault: CameraFault | undefined;

  constructor(signal: AbortSignal | undefined) {
    const abort = () => this.end();
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.onEnd(() => signal?.removeEventListener('abort', abort));
  }

  get hasEnded(): boolean {
    return this.#fault !== undefined;
  }

  /** Runs `release` at the end, or at once when that is past. Returns the function that takes it back. */
  onEnd(cleanUp: (fault: CameraFault) => void): () => void {
    if (this.#fault) cleanUp(this.#fault);
    else this.#cleanUps.add(cleanUp);
    return () => void this.#cleanUps.delete(cleanUp);
  }

  /** Every wait, now and later, rejects with `fault`. */
  end(fault = new CameraFault('aborted')): void {
    if (this.#fault) return;
    this.#fault = fault;
    for (const cleanUp of this.#cleanUps) cleanUp(fault);
  }

  /** Starts `work` unless the session has ended, and waits for it no longer than the session lasts. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const unsubscribe = this.onEnd(reject);
      if (!this.hasEnded) work().then(resolve, reject).then(unsubscribe);
    });
  }

  /** Runs `action` later, unless the session ends first. Returns the function that cancels it. */
  schedule(milliseconds: number, action: () => void): () => void {
    const cancel = () => clearTimeout(timer);
    const timer = setTimeout(action, milliseconds);
    this.onEnd(cancel);
    return cancel;
  }

  /** Like `during`, but ends the session with `fault` when the work takes too long. */
  runWithTimeout<T>(milliseconds: number, fault: CameraFault, work: () => Promise<T>): Promise<T> {
    return this.run(work).finally(this.schedule(milliseconds, () => this.end(fault)));
  }

  async sleep(milliseconds: number): Promise<void> {
    await this.run(() => new Promise<void>((resolve) => this.schedule(milliseconds, resolve)));
    if (this.#fault) throw this.#fault;
  }
}
