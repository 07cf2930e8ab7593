import type { AnyActorRef, AnyStateMachine, InspectionEvent } from 'xstate';

// A step speaks to its parent only by ending. Anything else that an app's chart sends there, such as its own `cancel`,
// is a stray event, which the parent could mistake for one of the engine's.

const strayEvents = new WeakSet<object>();

/** XState tells an inspector of an event before it delivers it, and nothing else names the sender. */
export function markIfStray(inspection: InspectionEvent, steps: WeakMap<object, unknown>): void {
  if (inspection.type !== '@xstate.event') return;
  const { event, actorRef } = inspection;
  const sender = inspection.sourceRef as AnyActorRef;
  if (!steps.has(sender) || sender._parent !== actorRef) return;
  const { status, output } = sender.getSnapshot();
  const isEnding = event.type === `xstate.${status}.actor.${sender.id}` && event.output === output;
  if (!isEnding) strayEvents.add(event);
}

/** Changes a chart, which must be the caller's own copy, so that a stray event does nothing to it. */
export function ignoreStrayEvents<Chart extends AnyStateMachine>(chart: Chart): Chart {
  const { transition } = chart;
  chart.transition = (snapshot, event, scope) =>
    strayEvents.has(event) ? snapshot : transition(snapshot, event, scope);
  return chart;
}
