import { callSafely } from '../protocol/call-safely.js';
import type { Code } from './codes.js';
import { noError, toRdnaError } from './envelopes.js';
import type { EventName, RdnaCallback, RdnaHandler } from './types.js';

/** Why a call was not accepted, or `undefined` if it was. */
export type CallError = Code | undefined;

/** Calls the app as a native bridge does: asynchronously, in order, and with each call's callback before its events. */
export function createBridge(report: (error: unknown) => void, errorToCode: (error: unknown) => Code) {
  const listeners = new Set<{ readonly name: string; readonly handler: RdnaHandler }>();
  let queue: Promise<unknown> = Promise.resolve();
  const enqueue = (task: () => unknown) => {
    queue = queue.then(task).catch(report);
  };

  return {
    addListener(name: string, handler: RdnaHandler) {
      const listener = { name, handler };
      listeners.add(listener);
      return { remove: () => void listeners.delete(listener) };
    },

    /** Runs `task` after the events that are already queued. */
    enqueue,

    /**
     * Queues an event. `payload` is called at delivery, and returns `undefined` to drop the event. Text is not
     * JSON-encoded.
     */
    emit(name: EventName, payload: () => object | string | undefined): void {
      enqueue(() => {
        const data = payload();
        const response = typeof data === 'string' ? data : JSON.stringify(data);
        for (const listener of [...listeners]) {
          if (response && listener.name === name && listeners.has(listener))
            callSafely(listener.handler, { response }, report);
        }
      });
    },

    /**
     * Runs `act` synchronously, so that a user gesture survives, and queues the callback ahead of the events that it
     * causes.
     */
    call(callback: RdnaCallback | undefined, act: () => CallError | Promise<CallError>): void {
      let result: ReturnType<typeof act>;
      enqueue(async () => {
        const callError = await result;
        if (callback) callSafely(callback, { error: callError ? toRdnaError(callError) : noError }, report);
      });
      result = (async () => act())().catch(errorToCode);
    },
  };
}

export type Bridge = ReturnType<typeof createBridge>;
