import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { toRecord } from '../protocol/objects.js';
import { pick } from './allow-list.js';
import { chartLimits, countJsonBytes, toWireEventType } from './wire.js';

/** A chart or one of its states as plain data, in the form that XState 4's `createMachine` takes. */
export interface Definition {
  readonly id: string;
  readonly type: string;
  /** The state's position in the chart's source. The order of keys would not survive a tool that sorts JSON. */
  readonly order: number;
  readonly description?: string | undefined;
  readonly initial?: string | undefined;
  /** `shallow` or `deep`, for a history state. */
  readonly history?: string | undefined;
  readonly meta?: Readonly<Partial<Record<'call' | 'callback' | 'question', string | undefined>>> | undefined;
  readonly entry?: readonly string[] | undefined;
  readonly exit?: readonly string[] | undefined;
  readonly invoke?: readonly { readonly id: string; readonly src: string }[] | undefined;
  /** The event of an `always` transition is the empty string. */
  readonly on: Readonly<Record<string, readonly TransitionDefinition[]>>;
  readonly states: Readonly<Record<string, Definition>>;
  /** Set on a chart that is over `chartLimits`, and was therefore sent without its states. */
  readonly isTooLarge?: boolean | undefined;
}

export interface TransitionDefinition {
  /** `#` and a state's id, or a list of those for a transition into several regions. */
  readonly target?: string | readonly string[] | undefined;
  readonly cond?: string | undefined;
  readonly actions: readonly string[];
  readonly description?: string | undefined;
}

export const countParts = ({ on, states }: Definition): number =>
  Object.values(states).reduce((sum, state) => sum + countParts(state), 1 + Object.values(on).flat().length);

const listNodes = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...Object.values<AnyStateNode>(node.states).flatMap(listNodes),
];

/** Copies a chart's names and structure, without any context, parameters or code. */
export function serializeChart(root: AnyStateNode): Definition {
  const nodes = listNodes(root);
  if (nodes.length <= chartLimits.parts && nodes.every(({ path }) => path.length <= chartLimits.depth)) {
    const chart = serializeStateNode(root);
    const bytes = countJsonBytes(JSON.stringify(chart));
    if (countParts(chart) <= chartLimits.parts && bytes <= chartLimits.bytes) return chart;
  }
  return { id: root.id.slice(0, 200), type: 'atomic', order: 0, on: {}, states: {}, isTooLarge: true };
}

/** XState lets two states share an id, as `a.b` and the child `b` of `a` do. It resolves that id to one of them. */
export function getStateId(node: AnyStateNode): string {
  const nodesById = toRecord(node.machine).idMap as Map<string, AnyStateNode>;
  return nodesById.get(node.id) === node ? node.id : `${node.id} (${node.order})`;
}

const listTransitions = ({ transitions, always }: AnyStateNode) =>
  new Map<string, readonly AnyTransitionDefinition[]>(always ? [...transitions, ['', always]] : transitions);

const omitIfEmpty = <T>(items: T[]) => (items.length > 0 ? items : undefined);
const shorten = (text: unknown) => (typeof text === 'string' ? text.slice(0, 200) : undefined);

function serializeStateNode(node: AnyStateNode): Definition {
  const children = Object.entries<AnyStateNode>(node.states);
  // `node.entry` and `node.exit` also hold the actions that XState adds for `after`.
  const nameActions = (actions: unknown) => omitIfEmpty([actions ?? []].flat().map(readName));
  return {
    id: getStateId(node),
    type: node.type,
    order: node.order,
    description: shorten(node.description),
    initial: node.type === 'compound' ? node.initial.target[0]?.key : undefined,
    history: node.type === 'history' ? node.history || 'shallow' : undefined,
    meta: node.meta ? pick(node.meta, { call: 'string', callback: 'string', question: 'string' }) : undefined,
    entry: nameActions(node.config.entry),
    exit: nameActions(node.config.exit),
    invoke: omitIfEmpty(node.invoke.map(({ id, src }) => ({ id: `${id}`, src: readName(src) }))),
    on: Object.fromEntries(
      [...listTransitions(node)].map(([type, all]) => [toWireEventType(type), all.map(serializeTransition)]),
    ),
    states: Object.fromEntries(children.map(([key, child]) => [key, serializeStateNode(child)])),
  };
}

function serializeTransition(transition: AnyTransitionDefinition): TransitionDefinition {
  const { target = [], guard, actions, description } = transition;
  const targets = target.map((node) => `#${getStateId(node)}`);
  return {
    target: targets.length > 1 ? targets : targets[0],
    cond: guard ? readName(guard) : undefined,
    actions: actions.map(readName),
    description: shorten(description),
  };
}

/** Names a guard or an action. Code has no name, unless it is XState's `and`, `or`, `not`, `assign` or the like. */
function readName(implementation: unknown): string {
  if (typeof implementation === 'string') return implementation;
  const { type, name, guards } = toRecord(implementation);
  if (Array.isArray(guards) && (name === 'and' || name === 'or' || name === 'not'))
    return `${name}(${guards.map(readName).join(', ')})`;
  return typeof type === 'string' ? type.replace(/^xstate\./, '') : 'inline';
}

/** Returns where a transition is in a `Definition`: its source state, its event, and its index for that event. */
export function locateTransition(transition: AnyTransitionDefinition) {
  const { source, eventType } = transition;
  const index = listTransitions(source).get(eventType)?.indexOf(transition) ?? -1;
  return { source: getStateId(source), eventType: toWireEventType(eventType), index };
}
