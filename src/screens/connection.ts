import type { LiveStepUp, WatchStatus } from '../engine/types.js';
import { toRecord } from '../protocol/objects.js';
import type { Callbacks } from './types.js';

/** Whether the list can be trusted, or why not. */
export type ConnectionStatus = 'live' | 'connecting' | 'offline' | 'signedOut' | 'misconfigured' | 'insecure';

/** An outage gets no reply, or a server's error. These replies mean that the verifier is not at this address. */
function isWrongAddress(error: unknown): boolean {
  const { detail, cause } = toRecord(error);
  return detail === 'redirected' || [200, 404, 405].includes(toRecord(cause).status as number);
}

/** Keeps the engine watching while the screen is active, and knows how that is going. */
export class Connection {
  status: ConnectionStatus;
  readonly #engine: LiveStepUp | undefined;
  readonly #callbacks: Callbacks;
  #stopWatching: (() => void) | undefined;
  #lastWatch: WatchStatus | undefined;

  constructor(engine: LiveStepUp | undefined, isInsecure: boolean, callbacks: Callbacks) {
    this.status = isInsecure ? 'insecure' : engine ? 'connecting' : 'misconfigured';
    this.#engine = engine;
    this.#callbacks = callbacks;
  }

  get isActive(): boolean {
    return !!this.#stopWatching;
  }

  setActive(isActive: boolean): void {
    if (isActive === this.isActive) return;
    const stop = this.#stopWatching;
    this.#stopWatching = isActive ? this.#engine?.watch() : undefined;
    stop?.();
  }

  /** Takes the engine's watch status. Returns the new status if that has changed. A pause keeps the last one. */
  update(watch: WatchStatus | undefined): ConnectionStatus | undefined {
    const hasChanged = watch !== this.#lastWatch;
    this.#lastWatch = watch;
    if (!watch || !hasChanged) return undefined;
    this.status = watch === 'unauthenticated' ? 'signedOut' : watch;
    if (watch === 'offline') this.#findCause();
    return this.status;
  }

  /** A watch does not say why it failed, so one request of our own finds the cause. */
  #findCause(): void {
    this.#engine?.getNotifications().catch((failure) => {
      if (!this.isActive) return;
      // The engine wraps what its server adapter threw.
      const error = toRecord(failure).cause ?? failure;
      this.#callbacks.onError(error);
      if (this.status === 'offline' && isWrongAddress(error)) this.status = 'misconfigured';
      this.#callbacks.onChange();
    });
  }
}
