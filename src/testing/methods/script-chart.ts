import {
  type ActorLogic,
  type AnyActorLogic,
  type AnyEventObject,
  type AnyStateMachine,
  type AnyStateNodeConfig,
  createMachine,
  type Snapshot,
} from 'xstate';

/** Every failure that a scenario causes is this error, so any other is a fault of the chart. */
export const scriptedError = new Error('Scripted failure');

export const resolveEvent = (output: unknown) => ({ type: 'stepup.testing.resolve', output });
export const throwEvent = { type: 'stepup.testing.throw' };

/** Stands in for an actor. It does nothing until a scenario settles it, and then settles synchronously. */
export const scriptedActor: ActorLogic<Snapshot<unknown>, AnyEventObject> = {
  getInitialSnapshot: () => ({ status: 'active', output: undefined, error: undefined }),
  getPersistedSnapshot: (snapshot) => snapshot,
  transition(snapshot, { type, output }) {
    if (type === 'stepup.testing.resolve') return { status: 'done', output, error: undefined };
    if (type === throwEvent.type) return { status: 'error', output: undefined, error: scriptedError };
    return type === 'xstate.stop' ? { status: 'stopped', output: undefined, error: undefined } : snapshot;
  },
};

export const isChart = (logic: unknown): logic is AnyStateMachine => 'root' in Object(logic);

/** Gives each inline actor a name, because `provide` can replace only named ones. They are added to `actors`. */
function nameInlineActors(
  config: AnyStateNodeConfig,
  path: readonly string[],
  actors: Record<string, unknown>,
): AnyStateNodeConfig {
  const invoke = [config.invoke ?? []].flat().map((invocation, index) => {
    if (typeof invocation.src === 'string') return invocation;
    const src = invocation.id ?? `${path.join('.') || 'root'}${index > 0 ? `.${index}` : ''}`;
    actors[src] = invocation.src;
    return { ...invocation, src };
  });
  const states = Object.entries<AnyStateNodeConfig>(config.states ?? {}).map(([key, child]) => [
    key,
    nameInlineActors(child, [...path, key], actors),
  ]);
  return { ...config, invoke, ...(config.states && { states: Object.fromEntries(states) }) };
}

/** Copies a chart, with a scripted actor in place of each actor. A child chart stays, unless it has results. */
export function scriptChart(chart: AnyStateMachine, results: object): AnyStateMachine {
  const originals: Record<string, unknown> = { ...chart.implementations.actors };
  const config = nameInlineActors(chart.config as AnyStateNodeConfig, [], originals);
  const actors = Object.entries(originals).map(([name, logic]): [string, AnyActorLogic] => [
    name,
    isChart(logic) && !Object.hasOwn(results, name) ? scriptChart(logic, results) : scriptedActor,
  ]);
  return createMachine(config as never, { ...chart.implementations, actors: Object.fromEntries(actors) });
}
