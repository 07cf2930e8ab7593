import type { AnyMachineSnapshot, AnyStateMachine } from 'xstate';
import { machines } from '../machines/parts/by-level.js';
import type { Method } from '../machines/parts/method.js';
import { codeChart } from './charts/code.js';
import { createCombinedChart } from './charts/combined.js';
import { deviceChart } from './charts/device.js';
import { passwordChart } from './charts/password.js';
import { selfieChart } from './charts/selfie.js';
import { MethodRun } from './method-run.js';
import { redactSnapshot } from './redact.js';
import { keepSupported, resolveMethod } from './resolve-method.js';
import { isCombined, type Step } from './step.js';
import { ignoreStrayEvents } from './stray-events.js';

const builtInCharts = { password: passwordChart, device: deviceChart, selfie: selfieChart, code: codeChart };

/** Without a limit, a circle of `always` transitions would freeze the app. */
const maxIterations = 1000;

/** Checks a method and builds its charts, once for each engine. */
export const prepareMethod: Method['prepare'] = (name, methods, adapters) => {
  const method = keepSupported(resolveMethod(name, methods), adapters);
  if (!method) return undefined;
  const chart = ignoreStrayEvents(machines[2].provide({ actors: { authorize: createStepLogic(method) } }));
  return (tap, gateway) => new MethodRun(method, chart, tap, gateway);
};

/** Returns a step's chart as it was written. The steps of an `allOf` or `anyOf` are ready to run. */
export function createStepChart(step: Step): AnyStateMachine {
  if (isCombined(step)) return createCombinedChart(step, createStepLogic);
  return step.kind === 'chart' ? step.chart : builtInCharts[step.kind];
}

/**
 * Returns a copy of a step's chart that the tap's run supervises. The run makes its input, and judges its output before
 * the parent sees it. So a proof never travels in an event, and a parent gets only a well-formed reply.
 */
function createStepLogic(step: Step): AnyStateMachine {
  const logic = createStepChart(step).provide({});
  if (isCombined(step)) ignoreStrayEvents(logic);
  const { getInitialSnapshot, transition, getPersistedSnapshot } = logic;
  const judges = new WeakMap<object, (output: unknown) => unknown>();
  const judgeIfDone = (snapshot: AnyMachineSnapshot, actor: object) =>
    snapshot.status === 'done' ? { ...snapshot, output: judges.get(actor)?.(snapshot.output) } : snapshot;

  logic.options = { maxIterations: Math.min(logic.options?.maxIterations ?? maxIterations, maxIterations) };
  logic.getInitialSnapshot = (scope, { method }: { method: MethodRun }) => {
    const { input, judge } = method.openStep(step, scope.self);
    judges.set(scope.self, judge);
    return judgeIfDone(getInitialSnapshot(scope, input), scope.self);
  };
  logic.transition = (snapshot, event, scope) => judgeIfDone(transition(snapshot, event, scope), scope.self);
  logic.getPersistedSnapshot = (snapshot) =>
    getPersistedSnapshot({ ...redactSnapshot(snapshot), children: {} });
  return logic;
}
