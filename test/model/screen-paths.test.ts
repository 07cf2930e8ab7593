// @xstate/graph finds a path through each edge of the screen's two charts, and a real actor is led along it.
import { getAdjacencyMap, getShortestPaths } from '@xstate/graph';
import { createManualClock } from 'stepup-engine/testing';
import { expect, test } from 'vitest';
import { createActor, getNextTransitions } from 'xstate';
import { navigation } from '../../src/screens/navigation.js';
import { pacing } from '../../src/screens/pacing.js';
import { trackCoverage } from '../../src/testing/coverage.js';
import { settle } from '../support/engine.js';

const wholeChart = { states: { missing: [] }, transitions: { missing: [] } };

/** Returns one path for each edge: the shortest way to its source, and then the edge. */
function generatePaths(chart, input, listEvents) {
  const serializeState = ({ value }) => value;
  const events = (snapshot) =>
    [...new Set(getNextTransitions(snapshot).map(({ eventType }) => eventType))].flatMap(listEvents);
  const options = { input, events, serializeState };
  const adjacency = getAdjacencyMap(chart, options);
  return getShortestPaths(chart, options).flatMap(({ state, steps }) =>
    Object.values(adjacency[state.value].transitions).map((edge) => [...steps.slice(1), edge]),
  );
}

test("on every path of navigation, only the open page's call runs, and signing out forgets the account", async () => {
  const data = { notification: 'SECRET', credentials: 'SECRET', credential: 'SECRET', history: 'SECRET' };
  const outputs = [{ missing: 'SECRET', ...data }, { result: 'SECRET' }];
  const paths = generatePaths(navigation, undefined, (type) =>
    type.startsWith('xstate.done') ? outputs.map((output) => ({ type, output })) : { type, data },
  );
  const coverage = trackCoverage([navigation]);
  for (const path of paths) {
    const calls = new Set();
    const task = (signal) => new Promise((resolve) => calls.add({ signal, resolve }));
    const listRunning = () => [...calls].filter(({ signal }) => !signal.aborted);
    const actor = createActor(navigation, { input: task, inspect: coverage.inspect }).start();
    for (const { event, state } of path) {
      if (event.output) {
        const [call] = listRunning();
        calls.delete(call);
        call.resolve(event.output);
        await settle();
      } else actor.send({ ...event, task });
      expect(actor.getSnapshot().value).toBe(state.value);
      expect(listRunning().length).toBeLessThanOrEqual(navigation.states[state.value].invoke.length);
    }
    actor.send({ type: 'signedOut' });
    expect(listRunning()).toEqual([]);
    expect(JSON.stringify(actor.getSnapshot().context)).not.toContain('SECRET');
  }
  expect(coverage.report()).toMatchObject(wholeChart);
});

test('on every path of pacing, each change gets its timer, and a screen at rest ends up with none', () => {
  const guardMs = 500;
  const coverage = trackCoverage([pacing]);
  for (const path of generatePaths(pacing, guardMs, (type) => ({ type, serial: 7 }))) {
    const clock = createManualClock();
    const actor = createActor(pacing, { input: guardMs, clock, inspect: coverage.inspect }).start();
    for (const { event } of path) {
      if (event.type.startsWith('xstate.after')) clock.advance(1000);
      else actor.send(event);
    }
    const { event, state } = path.at(-1);
    expect(actor.getSnapshot().value).toBe(state.value);
    actor.send({ type: 'rest' });
    expect(clock.timers()).toEqual({ appeared: [guardMs], left: [4000] }[event.type] ?? []);
    clock.advance(4000);
    expect(actor.getSnapshot().context).toMatchObject({
      settled: ['appeared', 'settled'].includes(event.type) ? 7 : 0,
      lingered: ['left', 'lingered'].includes(event.type) ? 7 : 0,
    });
  }
  expect(coverage.report()).toMatchObject(wholeChart);
});
