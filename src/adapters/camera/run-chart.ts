import { type AnyActor, type AnyStateMachine, createActor } from 'xstate';
import { findCallingActor } from '../../protocol/calling-actor.js';
import type { Exchange } from './exchange.js';
import type { CaptureSession } from './session.js';

/** Returns the actor that called the adapter. XState gives it the clock of its whole system. */
export const findCaller = (signal: AbortSignal | undefined) =>
  signal && (findCallingActor(signal) as AnyActor | undefined);

interface Run {
  readonly input: object;
  readonly signal: AbortSignal | undefined;
  readonly session: CaptureSession;
  readonly exchange: Exchange;
}

/**
 * Runs a chart as a child of the actor that called the adapter, and ends the chart and the session together. The
 * session releases the camera, because XState runs no exit action for a chart that is stopped or throws.
 */
export function runChart(chart: AnyStateMachine, { input, signal, session, exchange }: Run): Promise<void> {
  const caller = findCaller(signal);
  // An actor that has finished can lend its clock, but cannot be told that a child is done.
  const isCallerActive = caller?.getSnapshot().status === 'active';
  const inherited = caller && (isCallerActive ? { parent: caller } : { clock: caller.clock });
  const actor = createActor(chart, { id: chart.id, input, ...inherited });

  const stopListening = session.onEnd((cause) => {
    exchange.fail(cause);
    // `stop()` throws for a child. This is the event by which XState itself stops one, with its timers and children.
    actor.send({ type: signal?.aborted ? 'xstate.stop' : 'cameraFailed' });
  });

  return new Promise((resolve) => {
    function finish(): void {
      stopListening();
      session.end();
      resolve();
    }
    actor.subscribe({
      complete: finish,
      error(error) {
        exchange.fail(error);
        finish();
      },
    });
    actor.start();
  });
}
