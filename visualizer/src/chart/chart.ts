import { formatEventType } from '../attempts/format.js';
import type { Definition, TransitionDefinition } from '../engine.js';

/** A chart's root, or one of its states. */
export interface ChartState {
  readonly id: string;
  readonly name: string;
  /** The names from the root down, as in `submitting.sending`. */
  readonly path: string;
  readonly description: string | undefined;
  readonly isFinal: boolean;
  /**
   * Whether the app calls the engine in this state or the engine calls the app back, and REL-ID's name for that
   * call.
   */
  readonly role: { readonly kind: 'call' | 'callback'; readonly name: string } | undefined;
  readonly initial: ChartState | undefined;
  readonly children: readonly ChartState[];
  readonly transitions: readonly Transition[];
}

export interface Transition {
  readonly key: string;
  readonly source: string;
  readonly target: string | undefined;
  readonly event: string;
  /** The guard's name, or `else` for an unguarded transition that follows guarded ones. */
  readonly guard: string | undefined;
  /** The ending that the transition gives the attempt, or `ignored` if it does nothing. */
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
  const { id, description, meta, type, initial, states, on } = definition;
  const children = Object.entries(states)
    .sort(([, a], [, b]) => a.order - b.order)
    .map(([key, child]) => buildChart(child, key, path ? `${path}.${key}` : key));
  const kind = meta?.call ? 'call' : 'callback';
  return {
    id,
    name,
    path,
    description,
    isFinal: type === 'final',
    role: meta?.[kind] ? { kind, name: meta[kind] } : undefined,
    initial: children.find((child) => child.name === initial),
    children,
    transitions: Object.entries(on).flatMap(([eventType, all]) =>
      all.map((transition, index) => buildTransition(transition, id, eventType, index)),
    ),
  };
}

function buildTransition(
  { target, cond, actions, description }: TransitionDefinition,
  source: string,
  eventType: string,
  index: number,
): Transition {
  const event = formatEventType(eventType);
  const guard = cond ?? (index > 0 ? 'else' : undefined);

  const isIgnored = target === undefined && actions.length === 0;
  const notation = `${event}${guard ? ` [${guard}]` : ''}${actions.length > 0 ? ` / ${actions.join(', ')}` : ''}`;
  return {
    key: getTransitionKey({ source, eventType, index }),
    source,
    target: target?.replace(/^#/, ''),
    event,
    guard,
    result: isIgnored ? 'ignored' : actions.map(describeEnding).find(Boolean),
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
