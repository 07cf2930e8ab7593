import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { pick } from './allow-list.js';
import { toWireEventType } from './wire.js';

/** A chart or one of its states as plain data, in the form that XState 4's `createMachine` takes. */
export interface Definition {
  readonly id: string;
  readonly type: string;
  /** Its place in the chart's source. The order of keys would not survive a tool that sorts JSON. */
  readonly order: number;
  readonly description?: string | undefined;
  readonly initial?: string | undefined;
  readonly meta?: { readonly call?: string | undefined; readonly callback?: string | undefined } | undefined;
  readonly on: Readonly<Record<string, readonly TransitionDefinition[]>>;
  readonly states: Readonly<Record<string, Definition>>;
}

export interface TransitionDefinition {
  /** `#` and a state's id. */
  readonly target?: string | undefined;
  readonly cond?: string | undefined;
  readonly actions: readonly string[];
  readonly description?: string | undefined;
}

/** Names and structure only: no context, and no code. */
export function serializeStateNode(node: AnyStateNode): Definition {
  const children = Object.entries<AnyStateNode>(node.states);
  return {
    id: node.id,
    type: node.type,
    order: node.order,
    description: node.description,
    initial: children.length > 0 ? node.initial.target[0]?.key : undefined,
    meta: node.meta && pick(node.meta, { call: 'string', callback: 'string' }),
    on: Object.fromEntries(
      [...node.transitions].map(([type, transitions]) => [
        toWireEventType(type),
        transitions.map(serializeTransition),
      ]),
    ),
    states: Object.fromEntries(children.map(([key, child]) => [key, serializeStateNode(child)])),
  };
}

function serializeTransition({
  target,
  guard,
  actions,
  description,
}: AnyTransitionDefinition): TransitionDefinition {
  return {
    target: target?.[0] && `#${target[0].id}`,
    cond: guard && readName(guard),
    actions: actions.map(readName),
    description,
  };
}

const readName = (implementation: unknown) =>
  typeof implementation === 'string' ? implementation : 'inline';

/** Finds a transition in a `Definition`: the state that has it, its event, and its place among that event's. */
export function locateTransition(transition: AnyTransitionDefinition) {
  const { source, eventType } = transition;
  const index = source.transitions.get(eventType)?.indexOf(transition) ?? -1;
  return { source: source.id, eventType: toWireEventType(eventType), index };
}
