import type { AnyActorRef, AnyMachineSnapshot, AnyTransitionDefinition, InspectionEvent } from 'xstate';
import { toRecord } from '../protocol/objects.js';
import { isLevelChart, toBareEvent, toPublicContext, toPublicEvent } from './allow-list.js';
import { getStateId, locateTransition, serializeChart } from './definition.js';
import type { WireMessage } from './wire.js';

interface Session {
  readonly sessionId: string;
  step: number;
  hasStopped: boolean;
  /** When the current step began. XState reports its snapshot only after the steps that it causes in other charts. */
  stepStartedAt?: number | undefined;
  /** The transitions taken since the last snapshot. Only microstep events report them. */
  readonly taken: Set<AnyTransitionDefinition>;
}

/** Tells charts from other actors, such as promises, which have nothing to draw. */
const isChart = (snapshot: unknown): snapshot is AnyMachineSnapshot =>
  toRecord(toRecord(snapshot).machine).root !== undefined;

/** Makes a random id, because XState's own ids start at `x:0` in every process. */
export const newSenderId = () => Math.random().toString(36).slice(2, 10);

/** Turns XState 5's inspection events into messages of the @xstate/inspect protocol, one session per running chart. */
export function createTranslator(
  send: (message: WireMessage) => void,
  now: () => number = Date.now,
): (event: InspectionEvent) => void {
  const sender = newSenderId();
  const sessions = new WeakMap<object, Session>();
  let count = 0;

  function getSession(actor: object): Session {
    const session = sessions.get(actor) ?? {
      sessionId: `${sender}:${++count}`,
      step: 0,
      hasStopped: false,
      taken: new Set(),
    };
    sessions.set(actor, session);
    return session;
  }

  /** Finds the nearest chart above `actor`. A promise may stand between them, as it does for the guided capture. */
  function describeParent(actor: AnyActorRef) {
    let child = actor;
    while (child._parent && !isChart(child._parent.getSnapshot())) child = child._parent;
    if (!child._parent) return {};
    const { sessionId, taken } = getSession(child._parent);
    const { _nodes: active, machine } = child._parent.getSnapshot() as AnyMachineSnapshot;
    const invoker = active.find((node) => node.invoke.some(({ id }) => id === child.id));
    // A spawned actor belongs to no state, so it is shown on the one that the parent has just reached.
    const last = [...taken].pop();
    const state = getStateId(invoker ?? last?.target?.[0] ?? last?.source ?? machine.root);
    // Only an id from the chart's source is sent, because a spawned actor's may be made from the context.
    return { parent: sessionId, invokedBy: { state, id: invoker && child === actor ? child.id : undefined } };
  }

  function stop(session: Session, status: string): void {
    if (!session.hasStopped) send({ type: 'service.stop', sessionId: session.sessionId, status });
    session.hasStopped = true;
  }

  /** XState reports no snapshot of a chart that throws, and subscribing to its errors would hide them from the app. */
  function checkForError(actor: Pick<AnyActorRef, 'getSnapshot'>): void {
    const session = sessions.get(actor);
    if (!session) return;
    Promise.resolve()
      .then(() => actor.getSnapshot().status === 'error' && stop(session, 'error'))
      .catch(() => {});
  }

  return (inspected) => {
    if (inspected.type === '@xstate.event') {
      const { actorRef, event } = inspected;
      if (event.type === 'xstate.init' && isChart(actorRef.getSnapshot()))
        getSession(actorRef).stepStartedAt = now();
      checkForError(actorRef);
    }
    if (inspected.type === '@xstate.microstep') {
      const session = getSession(inspected.actorRef);
      session.stepStartedAt ??= now();
      for (const transition of inspected._transitions) session.taken.add(transition);
    }
    if (inspected.type !== '@xstate.snapshot' || !isChart(inspected.snapshot)) return;
    const { actorRef, snapshot } = inspected;
    const session = getSession(actorRef);
    const { sessionId, taken } = session;
    const isLevel = isLevelChart(snapshot);
    const event = isLevel ? toPublicEvent(inspected.event) : toBareEvent(inspected.event);
    const scxmlEvent = { name: event.type, data: event, $$type: 'scxml', type: 'external' };
    const state = JSON.stringify({
      value: snapshot.value,
      context: isLevel ? toPublicContext(snapshot) : {},
      _event: scxmlEvent,
      transitions: [...taken].map(locateTransition),
      done: snapshot.status === 'done',
    });
    const stateFields = { sessionId, state, at: session.stepStartedAt ?? now(), step: session.step++ };
    taken.clear();
    session.stepStartedAt = undefined;
    if (stateFields.step === 0) {
      const chart = serializeChart(snapshot.machine.root);
      send({
        type: 'service.register',
        id: chart.id,
        machine: JSON.stringify(chart),
        ...(!isLevel && { isForeign: true }),
        ...describeParent(actorRef as AnyActorRef),
        ...stateFields,
      });
    } else if (!session.hasStopped) {
      send({ type: 'service.event', sessionId, event: JSON.stringify(scxmlEvent) });
      send({ type: 'service.state', ...stateFields });
    }
    if (snapshot.status !== 'active') stop(session, snapshot.status);
  };
}
