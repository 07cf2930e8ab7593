import { callSafely } from '../protocol/call-safely.js';
import type { Code } from './codes.js';
import { noError, toRdnaError } from './envelopes.js';
import type { EventName, RdnaCallback, RdnaHandler } from './types.js';

/** Why a call is not accepted, or nothing where it is. */
export type CallError = Code | undefined;

/** Talks to the app as a native bridge does: later, in order, and a call's callback before its events. */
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

    /** Runs `task` once the events so far are out. */
    enqueue,

    /** `payload` is asked for at delivery; where it gives nothing, no event goes out. Text is sent as it is. */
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

    /** Runs `act` in this tick, so that a user gesture survives, and books the callback ahead of its events. */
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
