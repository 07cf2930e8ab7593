import { formatActorId, formatEventType, readActorId } from '../attempts/format.js';
import { joinPath } from '../attempts/state-path.js';
import type { Definition, TransitionDefinition } from '../engine.js';

/** A chart's root, or one of its states. */
export interface ChartState {
  readonly id: string;
  readonly name: string;
  /** The names from the root down, as in `submitting.sending`. */
  readonly path: string;
  readonly description: string | undefined;
  /** The description, and the entry and exit actions, for a tooltip. */
  readonly details: string;
  readonly isFinal: boolean;
  readonly isParallel: boolean;
  readonly history: string | undefined;
  /** The actors that run while this state is active. */
  readonly invokes: readonly { readonly id: string; readonly name: string }[];
  /**
   * Whether the app calls the engine in this state or the engine calls the app back, and REL-ID's name for that
   * call. A method's question is a callback too.
   */
  readonly role: { readonly kind: 'call' | 'callback' | 'question'; readonly name: string } | undefined;
  readonly initial: ChartState | undefined;
  readonly children: readonly ChartState[];
  readonly transitions: readonly Transition[];
}

export interface Transition {
  readonly key: string;
  readonly source: string;
  /** Empty if the transition stays in its state. */
  readonly targets: readonly string[];
  readonly event: string;
  /** The guard's name, or `else` for an unguarded transition that follows guarded ones. */
  readonly guard: string | undefined;
  /** The ending that the transition gives the attempt, or what it does if it has no arrow. */
  readonly result: string | undefined;
  /** The event, guard, actions and description, for a tooltip. */
  readonly details: string;
}

export const getTransitionKey = ({
  source,
  eventType,
  index,
}: {
  source: string;
  eventType: string;
  index: number;
}) => `${source} ${eventType} ${index}`;

export function buildChart(definition: Definition, name = definition.id, path = ''): ChartState {
  const { id, description, meta, type, initial, history, entry, exit, states, on } = definition;
  const children = Object.entries(states)
    .sort(([, a], [, b]) => a.order - b.order)
    .map(([key, child]) => buildChart(child, key, joinPath(path, key)));
  const kind = meta?.call ? 'call' : meta?.callback ? 'callback' : 'question';
  const invokes = listInvokes(definition);
  const details = [
    description,
    entry && `entry / ${entry.join(', ')}`,
    exit && `exit / ${exit.join(', ')}`,
    ...invokes.map((invoke) => `invoke ${invoke.name}`),
  ];
  return {
    id,
    name,
    path,
    description,
    details: details.filter(Boolean).join('\n'),
    isFinal: type === 'final',
    isParallel: type === 'parallel',
    history,
    invokes,
    role: meta?.[kind] ? { kind, name: meta[kind] } : undefined,
    initial: children.find((child) => child.name === initial),
    children,
    transitions: Object.entries(on).flatMap(([eventType, all]) =>
      all.map((transition, index) => buildTransition(transition, id, eventType, index)),
    ),
  };
}

/** A released bridge sends no `invoke`, but the events that a state waits for name its actors. */
function listInvokes({ invoke, on }: Definition): ChartState['invokes'] {
  if (!invoke) {
    const ids = new Set(Object.keys(on).flatMap((type) => readActorId(type) ?? []));
    return [...ids].map((id) => ({ id, name: id }));
  }
  return invoke.map(({ id, src }) => {
    const isNamedBySource = formatActorId(id) !== id && !src.startsWith('xstate.invoke.');
    return { id, name: isNamedBySource ? src : formatActorId(id) };
  });
}

function buildTransition(
  { target, cond, actions, description }: TransitionDefinition,
  source: string,
  eventType: string,
  index: number,
): Transition {
  const event = formatEventType(eventType);
  const guard = cond ?? (index > 0 ? 'else' : undefined);

  const targets = [target ?? []].flat().map((id) => id.replace(/^#/, ''));
  const effect = actions.length === 0 ? 'ignored' : `/ ${actions.join(', ')}`;
  const notation = `${event}${guard ? ` [${guard}]` : ''}${actions.length > 0 ? ` / ${actions.join(', ')}` : ''}`;
  return {
    key: getTransitionKey({ source, eventType, index }),
    source,
    targets,
    event,
    guard,
    result: targets.length === 0 ? effect : actions.map(describeEnding).find(Boolean),
    details: description ? `${notation}\n${description}` : notation,
  };
}

function describeEnding(action: string): string | undefined {
  // This action passes on the adapter's reason. "refused" is only one such reason, so it would be a misleading
  // label.
  if (action === 'endAsRefused') return 'the reason given';
  return /^endAs(.+)/
    .exec(action)?.[1]
    ?.replace(/\B[A-Z]/g, '-$&')
    .toLowerCase();
}

/** Lists a state and all its descendants. */
export const flattenStates = (state: ChartState): ChartState[] => [
  state,
  ...state.children.flatMap(flattenStates),
];

/** Whether the chart has the shape of the five levels: one flow, which ends by calling the app back. */
export const isFlowchart = ({ initial, children }: ChartState) =>
  initial !== undefined && children.findLast(({ isFinal }) => isFinal)?.role?.name === 'onUpdateNotification';
