import { CameraFault } from './faults.js';

/** The lifetime of one camera call. All its resources are released together, synchronously, when it ends. */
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

  /** Runs `cleanUp` when the session ends, or at once if it has ended. Returns a function that unregisters it. */
  onEnd(cleanUp: (fault: CameraFault) => void): () => void {
    if (this.#fault) cleanUp(this.#fault);
    else this.#cleanUps.add(cleanUp);
    return () => void this.#cleanUps.delete(cleanUp);
  }

  /** Ends the session. Every current and later wait rejects with `fault`. */
  end(fault = new CameraFault('aborted')): void {
    if (this.#fault) return;
    this.#fault = fault;
    for (const cleanUp of this.#cleanUps) cleanUp(fault);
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
    const cancel = () => clearTimeout(timer);
    const timer = setTimeout(action, milliseconds);
    this.onEnd(cancel);
    return cancel;
  }

  /** Like `run`, but ends the session with `fault` if the work takes too long. */
  runWithTimeout<T>(milliseconds: number, fault: CameraFault, work: () => Promise<T>): Promise<T> {
    return this.run(work).finally(this.schedule(milliseconds, () => this.end(fault)));
  }

  async sleep(milliseconds: number): Promise<void> {
    await this.run(() => new Promise<void>((resolve) => this.schedule(milliseconds, resolve)));
    if (this.#fault) throw this.#fault;
  }
}
