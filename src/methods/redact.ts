import type { AnyEventObject, InspectionEvent } from 'xstate';
import { type ChartReply, readRefusal } from '../machines/parts/reply.js';
import { toRecord } from '../protocol/objects.js';

// A method's chart is the app's own code, and may hold a revealed answer or a proof anywhere. So an inspector learns
// only its states, the types of its events, and whether a call passed.

const redactOutput = (output: unknown): ChartReply | undefined =>
  toRecord(output).ok === true ? { ok: true } : readRefusal(output);

function redactEvent({ type, output }: AnyEventObject): AnyEventObject {
  const reply = redactOutput(output);
  return reply ? { type, output: reply } : { type };
}

export const redactSnapshot = <Snapshot extends { readonly output: unknown }>(
  snapshot: Snapshot,
): Snapshot => ({
  ...snapshot,
  context: {},
  input: undefined,
  error: undefined,
  output: redactOutput(snapshot.output),
});

/** Returns a function that redacts the inspection events of one attempt. Level 2's own events hold no secret. */
export function createRedactor(): (inspection: InspectionEvent) => InspectionEvent {
  const eventsFromChildren = new WeakSet<object>();
  return (inspection) => {
    const isLevel2 = inspection.actorRef.sessionId === inspection.rootId;
    if (inspection.type === '@xstate.actor') return inspection;
    if (inspection.type === '@xstate.action')
      return isLevel2
        ? inspection
        : { ...inspection, action: { type: inspection.action.type, params: undefined } };

    const { event } = inspection;
    if (
      inspection.type === '@xstate.event' &&
      inspection.sourceRef &&
      inspection.sourceRef !== inspection.actorRef
    )
      eventsFromChildren.add(event);
    if (isLevel2)
      return eventsFromChildren.has(event) ? { ...inspection, event: redactEvent(event) } : inspection;
    return {
      ...inspection,
      event: redactEvent(event),
      ...('snapshot' in inspection && { snapshot: redactSnapshot(inspection.snapshot) }),
    };
  };
}
