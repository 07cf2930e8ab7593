import { eventName } from '../attempts/words.js';
import type { Definition, TransitionDefinition } from '../engine.js';

/** A chart's root, or one of its states. */
export interface ChartState {
  readonly id: string;
  readonly name: string;
  /** The names from the root down, as in `submitting.sending`. */
  readonly path: string;
  readonly description: string | undefined;
  readonly isFinal: boolean;
  /** Who acts here, and under which REL-ID name. */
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
  /** `else` where it takes what the guards before it leave. */
  readonly guard: string | undefined;
  /** How it ends the attempt, or that it does nothing. */
  readonly result: string | undefined;
  /** All that is known of it, for a tooltip. */
  readonly details: string;
}

export const keyOf = ({ source, eventType, index }: { source: string; eventType: string; index: number }) =>
  `${source} ${eventType} ${index}`;

export function chartOf(definition: Definition, name = definition.id, path = ''): ChartState {
  const { id, description, meta, type, initial, states, on } = definition;
  const children = Object.entries(states)
    .sort(([, a], [, b]) => a.order - b.order)
    .map(([key, child]) => chartOf(child, key, path ? `${path}.${key}` : key));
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
      all.map((transition, index) => transitionOf(transition, id, eventType, index)),
    ),
  };
}

function transitionOf(
  { target, cond, actions, description }: TransitionDefinition,
  source: string,
  eventType: string,
  index: number,
): Transition {
  const event = eventName(eventType);
  const guard = cond ?? (index > 0 ? 'else' : undefined);

  const isIgnored = target === undefined && actions.length === 0;
  const notation = `${event}${guard ? ` [${guard}]` : ''}${actions.length > 0 ? ` / ${actions.join(', ')}` : ''}`;
  return {
    key: keyOf({ source, eventType, index }),
    source,
    target: target?.replace(/^#/, ''),
    event,
    guard,
    result: isIgnored ? 'ignored' : actions.map(endingOf).find(Boolean),
    details: description ? `${notation}\n${description}` : notation,
  };
}

function endingOf(action: string): string | undefined {
  // Not "refused", which is only one of the reasons that it passes on.
  if (action === 'endAsRefused') return 'the reason given';
  return /^endAs(.+)/
    .exec(action)?.[1]
    ?.replace(/\B[A-Z]/g, '-$&')
    .toLowerCase();
}

/** A state and all the states inside it. */
export const statesOf = (state: ChartState): ChartState[] => [state, ...state.children.flatMap(statesOf)];
