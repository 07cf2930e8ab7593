import type { AnyMachineSnapshot, AnyTransitionDefinition, InspectionEvent } from 'xstate';
import { toPublicContext, toPublicEvent } from './allow-list.js';
import { locateTransition, serializeStateNode } from './definition.js';
import type { WireMessage } from './wire.js';

interface Session {
  readonly sessionId: string;
  step: number;
  /** The transitions taken since the last snapshot. Only microstep events report them. */
  taken: AnyTransitionDefinition[];
}

/**
 * Tells the five charts from other actors, such as adapter calls and a host's own machines, which are not inspected.
 */
function isChart(snapshot: unknown): snapshot is AnyMachineSnapshot {
  return /^level[0-4]$/.test((snapshot as Partial<AnyMachineSnapshot>).machine?.id ?? '');
}

/** Makes a random id, because XState's own ids start at `x:0` in every process. */
export const newSenderId = () => Math.random().toString(36).slice(2, 10);

/** Turns XState 5's inspection events into messages of the @xstate/inspect protocol, one session per attempt. */
export function createTranslator(
  send: (message: WireMessage) => void,
  now: () => number = Date.now,
): (event: InspectionEvent) => void {
  const sender = newSenderId();
  const sessions = new WeakMap<object, Session>();
  let count = 0;

  return (inspected) => {
    if (inspected.type === '@xstate.microstep') {
      sessions.get(inspected.actorRef)?.taken.push(...inspected._transitions);
    }
    if (inspected.type !== '@xstate.snapshot' || !isChart(inspected.snapshot)) return;
    const { actorRef, snapshot } = inspected;
    const session = sessions.get(actorRef) ?? { sessionId: `${sender}:${++count}`, step: 0, taken: [] };
    sessions.set(actorRef, session);

    const { sessionId } = session;
    const event = toPublicEvent(inspected.event);
    const scxmlEvent = { name: event.type, data: event, $$type: 'scxml', type: 'external' };
    const state = JSON.stringify({
      value: snapshot.value,
      context: toPublicContext(snapshot),
      _event: scxmlEvent,
      transitions: session.taken.splice(0).map(locateTransition),
      done: snapshot.status === 'done',
    });
    const stateFields = { sessionId, state, at: now(), step: session.step++ };
    if (stateFields.step === 0) {
      const { id, root } = snapshot.machine;
      send({
        type: 'service.register',
        id,
        machine: JSON.stringify(serializeStateNode(root)),
        ...stateFields,
      });
    } else {
      send({ type: 'service.event', sessionId, event: JSON.stringify(scxmlEvent) });
      send({ type: 'service.state', ...stateFields });
    }
    if (snapshot.status !== 'active') send({ type: 'service.stop', sessionId });
  };
}
