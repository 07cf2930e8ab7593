import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { pick } from './allow-list.js';
import { toWireEventType } from './wire.js';

/** A chart or one of its states as plain data, in the form that XState 4's `createMachine` takes. */
export interface Definition {
  readonly id: string;
  readonly type: string;
  /** The state's position in the chart's source. The order of keys would not survive a tool that sorts JSON. */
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

/** Copies a state's names and structure, without any context or code. */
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

/** Returns where a transition is in a `Definition`: its source state, its event, and its index for that event. */
export function locateTransition(transition: AnyTransitionDefinition) {
  const { source, eventType } = transition;
  const index = source.transitions.get(eventType)?.indexOf(transition) ?? -1;
  return { source: source.id, eventType: toWireEventType(eventType), index };
}
