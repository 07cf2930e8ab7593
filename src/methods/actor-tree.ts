import type { AnyActorRef, InspectionEvent } from 'xstate';

/** Stopping an actor that is not a root takes the event that `stop()` would send. */
const stop = (actor: AnyActorRef) => actor.send({ type: 'xstate.stop' });

const isActive = (actor: AnyActorRef) => actor.getSnapshot().status === 'active';

/** Follows the actors of one attempt through XState's inspection events, which alone tell of every descendant. */
export class ActorTree {
  readonly #started = new Set<AnyActorRef>();

  hasStarted(actor: AnyActorRef): boolean {
    return this.#started.has(actor);
  }

  /** The running actors, in the order in which they started. A parent comes before its children. */
  listActive(): AnyActorRef[] {
    return [...this.#started].filter(isActive);
  }

  record(inspection: InspectionEvent): void {
    if (inspection.type !== '@xstate.event' || inspection.event.type !== 'xstate.init') return;
    const actor = inspection.actorRef as AnyActorRef;
    this.#started.add(actor);
    // XState leaves the children of a chart that has thrown running, and loses a child whose id is used again.
    const stopChildren = () => {
      for (const child of this.listActive()) if (child._parent === actor) stop(child);
    };
    actor.subscribe({ complete: stopChildren, error: stopChildren });
  }
}
