import { getAdjacencyMap, getShortestPaths } from '@xstate/graph';
import { createStepUp, StepUpError } from 'stepup-engine';
import { createManualClock } from 'stepup-engine/testing';
import { beforeEach, expect, test, vi } from 'vitest';
import { getNextTransitions } from 'xstate';
import { watch } from '../../src/machines/watch.js';
import { trackCoverage } from '../../src/testing/coverage.js';
import { everyLevel, settle } from '../support/engine.js';
import { createSpy } from '../support/leaks.js';

beforeEach(() => {
  vi.spyOn(Math, 'random').mockReturnValue(0);
});

const halfWaitMs = 12_000;
const listOf = (version) => ({ notifications: [everyLevel({ id: 'SECRET-id' })], version });

/** What the server can do with each request, and what the chart learns from it. */
const replies = {
  list: {
    'new version': ['changed', (call, world) => call.resolve(listOf(`SECRET-${++world.version}`))],
    'same version': [false, (call, world) => call.resolve(listOf(`SECRET-${world.version}`))],
    'no version': ['cannotWait', (call) => call.resolve(listOf(undefined))],
    'list fails': ['offline', (call) => call.reject(new Error('SECRET-host'))],
    'list times out': ['offline', (_, { clock }) => clock.advance(30_000)],
    'list is refused': [
      'unauthenticated',
      (call) => call.reject(new StepUpError('invalid-reply', 'SECRET-token', { detail: 'unauthenticated' })),
    ],
  },
  waitForChange: {
    change: ['changed', (call) => call.resolve('SECRET-change')],
    'no change, late': ['held', denyChangeAfter(halfWaitMs)],
    'no change, early': [false, denyChangeAfter(halfWaitMs - 1)],
    'wait fails': [false, (call) => call.reject(new Error('SECRET-host'))],
    'wait times out': [false, (_, { clock }) => clock.advance(30_000)],
  },
};

function denyChangeAfter(milliseconds) {
  return (call, { clock }) => {
    clock.advance(milliseconds);
    call.resolve(false);
  };
}

/** The shortest path to each state of the chart, followed by each thing that can happen there. */
function generatePaths() {
  const options = {
    input: {},
    serializeState: ({ value, context }) =>
      JSON.stringify([value, Math.min(context.backOffs, 2), Math.min(context.signOuts, 2)]),
    events(snapshot) {
      const [{ eventType: type, source }] = getNextTransitions(snapshot);
      if (type.startsWith('xstate.after')) return [{ type, step: 'pause ends' }];
      return Object.entries(replies[source.invoke[0].src]).map(([step, [output]]) => ({
        type,
        output,
        step,
      }));
    },
  };
  const adjacency = getAdjacencyMap(watch, options);
  return getShortestPaths(watch, options).flatMap(({ state, steps }) => {
    const start = steps.flatMap(({ event }) => event.step ?? []);
    const { transitions } = adjacency[options.serializeState(state)];
    return Object.values(transitions).map(({ event }) => [...start, event.step]);
  });
}

/** The rules of watching, written without the chart: what the engine does after each step, and the status it shows. */
function createRules() {
  let [failures, refusals, previous, status] = [0, 0, undefined, 'connecting'];
  const backOff = (maxMs) => Math.min(1000 * 2 ** failures++, maxMs);
  function findNext(step) {
    if (step === 'pause ends' || step === 'change') return 'list';
    if (step === 'list is refused') {
      status = 'unauthenticated';
      return 1000 * 2 ** refusals++;
    }
    if (step.startsWith('list')) {
      status = 'offline';
      return backOff(30_000);
    }
    [status, refusals] = ['live', 0];
    const isRealChange = previous === 'change' && step === 'new version';
    if (isRealChange || step === 'no version' || step === 'no change, late') failures = 0;
    if (step === 'no version') return 5000;
    const mayWait =
      isRealChange || step === 'no change, late' || (previous !== 'change' && step.endsWith('version'));
    return mayWait ? 'waitForChange' : backOff(5000);
  }
  return (step) => {
    const next = findNext(step);
    previous = step;
    return { next: [next], status };
  };
}

/** Starts a watch on a server that holds each request until a step answers it. */
function startWatch(inspect) {
  const clock = createManualClock();
  const world = { clock, version: 0 };
  const calls = [];
  const hold = (name) => (call) =>
    new Promise((resolve, reject) => calls.push({ ...call, name, resolve, reject }));
  const server = {
    getNotifications: hold('list'),
    waitForChange: hold('waitForChange'),
    submit: hold('submit'),
  };
  const stepUp = createStepUp({ server, clock, inspect });
  const stop = stepUp.watch({ enterpriseId: 'SECRET-bank' });
  const rules = createRules();
  const taken = [];
  const listOpenCalls = () => calls.filter(({ signal }) => !signal.aborted);
  /** The open requests, or else the timers. */
  const observe = () => ({
    next: listOpenCalls().length > 0 ? listOpenCalls().map(({ name }) => name) : clock.timers(),
    status: stepUp.getSnapshot().watch,
  });
  async function take(...steps) {
    for (const step of steps) {
      const [call] = listOpenCalls();
      if (call) replies[call.name][step][1](call, world);
      else clock.advance(clock.timers()[0]);
      await settle();
      taken.push(step);
      expect(observe(), taken.join(' > ')).toEqual(rules(step));
    }
  }
  return { take, stop, observe, clock };
}

const paths = generatePaths();

test('generated paths take every transition of the chart, and each step follows the rules', async () => {
  const coverage = trackCoverage([watch]);
  for (const path of paths) {
    const { take, observe } = startWatch(coverage.inspect);
    await take(...path);
    // The next two pauses show what the path has left in both counts.
    const [next] = observe().next;
    if (next !== 'list') await take(next === 'waitForChange' ? 'change' : 'pause ends');
    await take('list fails', 'pause ends', 'list is refused');
  }
  expect(coverage.report()).toMatchObject({ states: { missing: [] }, transitions: { missing: [] } });
});

test('a transition that no path takes is reported by name', async () => {
  const coverage = trackCoverage([watch]);
  for (const path of paths.filter((steps) => !steps.includes('no change, late')))
    await startWatch(coverage.inspect).take(...path);
  expect(coverage.report().transitions.missing).toEqual([
    expect.stringMatching(/^watch\.waiting: .* \[held\] -> waiting$/),
  ]);
});

test('a watch that is stopped after any path leaves no request and no timer', async () => {
  for (const path of paths) {
    const { take, stop, observe, clock } = startWatch();
    await take(...path);
    stop();
    expect([observe(), clock.timers()]).toEqual([{ next: [], status: undefined }, []]);
    await settle();
    expect(observe()).toEqual({ next: [], status: undefined });
  }
});

test('an inspector sees no list, query, version or error', async () => {
  const spy = createSpy();
  const { take } = startWatch(spy.inspect);
  await take(
    'list fails',
    'pause ends',
    'list is refused',
    'pause ends',
    'new version',
    'change',
    'new version',
  );
  await take('no change, late', 'wait fails', 'pause ends', 'no version');
  expect([...spy.texts]).toContain('relisting');
  expect(spy.leaks()).toEqual([]);
});

test.each([
  ['list fails', [], 30_000],
  ['wait fails', ['same version'], 5000],
])('the pause after "%s" stops growing', async (step, before, maxMs) => {
  const { take, observe } = startWatch();
  for (let count = 0; count < 7; count++) await take(...before, step, 'pause ends');
  await take(...before, step);
  expect(observe().next).toEqual([maxMs]);
});
