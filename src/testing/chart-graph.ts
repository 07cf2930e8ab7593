import { getAdjacencyMap, getShortestPaths } from '@xstate/graph';
import {
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  getNextTransitions,
} from 'xstate';
import type { Refusal } from '../adapters/types.js';
import { machines } from '../machines/parts/by-level.js';
import { noLongerPending } from '../machines/parts/refusals.js';
import { passwordEvent } from '../machines/parts/secret.js';
import { buildChartInput, defaultPasswordAttempts, defaultTimeouts } from '../machines/parts/tap.js';
import type { ChartInput } from '../machines/parts/types.js';
import type { AuthLevel } from '../protocol/levels.js';
import { isUnconfirmed, isUnlisted, type ScenarioSetup, type ScenarioStep } from './scenario.js';
import { createScriptedAdapters, type ScenarioCall } from './scripted-adapters.js';

/** A chart event, with the step that causes it in a running engine. */
type SampleEvent = AnyEventObject & { readonly step: ScenarioStep };

/** One state of a chart, counters included. */
export interface Vertex {
  readonly snapshot: AnyMachineSnapshot;
  /** The shortest path to this state. */
  readonly steps: readonly ScenarioStep[];
  readonly edges: readonly { readonly step: ScenarioStep; readonly to: Vertex }[];
}

const toRefusals = (...reasons: Refusal['reason'][]) =>
  reasons.map((reason): Refusal => ({ ok: false, reason }));

/** The refusals that each call is tried with. */
const refusals: Record<ScenarioCall, readonly Refusal[]> = {
  verify: [
    ...toRefusals('wrong-password', 'attempts-exhausted', 'password-expired'),
    { ok: false, reason: 'wrong-password', attemptsLeft: 0 },
  ],
  authorize: toRefusals('refused', 'user-cancelled'),
  authenticate: toRefusals(
    'not-verified',
    'locked-out',
    'not-enrolled',
    'unsupported',
    'user-cancelled',
    'system-cancelled',
  ),
  capture: toRefusals('permission-denied', 'not-enrolled', 'unsupported', 'user-cancelled'),
  validate: toRefusals('liveness-failed', 'face-mismatch', 'locked-out'),
  submit: toRefusals('refused', 'already-answered', 'expired'),
  checkAnswer: toRefusals('expired'),
};

/** Builds the payloads for an event type. It throws for an unknown type, so that no new event goes untested. */
function buildSampleEvents(type: string): SampleEvent[] {
  const [, kind, name] = /^xstate\.(done\.actor|error\.actor|after)\.(\w+)/.exec(type) ?? [];
  const call = name as ScenarioCall;
  switch (kind ?? type) {
    case 'done.actor':
      return [
        { type, output: { ok: true }, step: { type: 'pass', call } },
        ...refusals[call].map(
          (refusal): SampleEvent => ({ type, output: refusal, step: { type: 'refuse', call, refusal } }),
        ),
        ...(call === 'checkAnswer' ? [{ type, step: { type: 'pending', call } } as const] : []),
      ];
    case 'error.actor':
      return [{ type, step: { type: 'throw', call } }];
    case 'after':
      return [
        { type, step: { type: 'wait', delay: name as 'promptTimeout' | 'networkTimeout' | 'backOff' } },
      ];
    case 'start':
      return [{ type, step: { type: 'tap' } }];
    case 'setPassword':
      return [{ ...passwordEvent('sample'), step: { type: 'enterPassword' } }];
    case 'setIDVSelfieProcessStartConfirmation':
      return [true, false].map((confirm) => ({ type, confirm, step: { type: 'confirmSelfie', confirm } }));
    case 'cancel':
    case 'expire':
    case 'dispose':
      return [{ type, step: { type: type as 'cancel' | 'expire' | 'dispose' } }];
    default:
      throw new Error(`No sample for the chart event "${type}".`);
  }
}

function listNextEvents(snapshot: AnyMachineSnapshot): SampleEvent[] {
  if (snapshot.status !== 'active') return [];
  // A chart sends itself `start` before any other event can arrive.
  if (snapshot.matches('updateNotification')) return buildSampleEvents('start');
  return [...new Set(getNextTransitions(snapshot).map(({ eventType }) => eventType))].flatMap(
    buildSampleEvents,
  );
}

/** The part of a chart's input that tells what happened before the tap. */
export const describeEarlierEvents = (setup: ScenarioSetup): Partial<ChartInput> => ({
  ...(isUnconfirmed(setup) && { hasUnconfirmedAnswer: true }),
  ...(isUnlisted(setup) && { obstacle: noLongerPending }),
});

function buildSampleInput(authlevel: AuthLevel, setup: ScenarioSetup) {
  const { adapters } = createScriptedAdapters();
  const action = { label: 'Approve', action: 'YES', authlevel };
  const input = buildChartInput({
    notification: { id: 'sample', messages: [], actions: [action], raw: {} },
    action,
    adapters: setup === 'no-adapter' ? { server: adapters.server } : adapters,
    hasExpired: () => setup === 'expired',
    isAnswered: false,
    attemptsLeft: defaultPasswordAttempts,
    timeouts: defaultTimeouts,
    idempotencyKey: 'sample',
    report: () => {},
  });
  return { ...input, ...describeEarlierEvents(setup) };
}

/** Returns every state that a production chart can reach from one setup, the initial one first. */
export function exploreChart(authlevel: AuthLevel, setup: ScenarioSetup): Vertex[] {
  const machine = machines[authlevel] as AnyStateMachine;
  const serializeState = ({ value, context }: AnyMachineSnapshot) =>
    // The password count is irrelevant once sending has begun. Leaving it out keeps those paths from tripling.
    JSON.stringify([value, context.sends || -context.attemptsLeft, context.ending]);
  const options = { input: buildSampleInput(authlevel, setup), events: listNextEvents, serializeState };

  const vertices = new Map<string, Vertex & { edges: Vertex['edges'][number][] }>();
  for (const { state, steps } of getShortestPaths(machine, options).sort((a, b) => a.weight - b.weight)) {
    const path = steps.flatMap(({ event }) => (event as Partial<SampleEvent>).step ?? []);
    vertices.set(serializeState(state), { snapshot: state, steps: path, edges: [] });
  }
  for (const [key, { transitions }] of Object.entries(getAdjacencyMap(machine, options))) {
    for (const { event, state } of Object.values<{ event: SampleEvent; state: AnyMachineSnapshot }>(
      transitions,
    )) {
      const to = vertices.get(serializeState(state)) as Vertex;
      vertices.get(key)?.edges.push({ step: event.step, to });
    }
  }
  return [...vertices.values()];
}
