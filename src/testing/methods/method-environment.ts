import type { AnyActorRef, AnyStateMachine, InspectionEvent } from 'xstate';
import type { AdapterCall } from '../../adapters/types.js';
import type { Clock, StepUpOptions } from '../../engine/options.js';
import type { FullStepUp } from '../../engine/types.js';
import { codeMethod, defineMethod } from '../../methods/define.js';
import { createManualClock } from '../manual-clock.js';
import { createScriptedAdapters } from '../scripted-adapters.js';
import { flushMicrotasks } from '../waiting.js';
import { buildSampleRequest, lifetimeMs, serverStart } from './sample-request.js';
import { resolveEvent, scriptedError, throwEvent } from './script-chart.js';
import type { Subject } from './subject.js';
import type { MethodScenarioStep } from './types.js';

/** An adapter call of a code or a built-in step, which waits for the scenario to settle it. */
interface HeldCall {
  readonly actor: string;
  readonly signal: AbortSignal;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** A manual clock that can also fire a timer ahead of shorter ones, so that a timeout can be tried in every state. */
function createInterruptibleClock() {
  const time = createManualClock();
  const timers = new Map<unknown, { callback: () => void; milliseconds: number }>();
  function clearTimeout(id: unknown): void {
    timers.delete(id);
    time.clearTimeout(id);
  }
  const clock: Clock = {
    ...time,
    clearTimeout,
    setTimeout(callback, milliseconds) {
      const id = time.setTimeout(callback, milliseconds);
      timers.set(id, { callback, milliseconds });
      // The engine unrefs only the timer that removes expired requests from its list, which is not the attempt's.
      return Object.assign(id as object, { unref: () => clearTimeout(id) });
    },
  };
  /** Fires the oldest timer that was set for this long. */
  function fire(milliseconds: number): void {
    const [id, timer] = [...timers].find(([, set]) => set.milliseconds === milliseconds) ?? [];
    clearTimeout(id);
    timer?.callback();
  }
  return { ...time, clock, fire };
}

/** Sets up one scenario for a real engine: the request, scripted adapters and charts, and a manual clock. */
export function createMethodEnvironment(subject: Subject, inspect: (event: InspectionEvent) => void) {
  const time = createInterruptibleClock();
  const started = new Set<AnyActorRef>();
  const errors: unknown[] = [];
  const heldCalls: HeldCall[] = [];
  const { adapters, calls: sends } = createScriptedAdapters({
    notifications: [buildSampleRequest(subject.method.name)],
    serverTime: () => serverStart + time.now(),
  });

  const hold =
    (actor: string) =>
    ({ signal }: AdapterCall) =>
      new Promise<never>((resolve, reject) => void heldCalls.push({ actor, signal, resolve, reject }));

  const methods = subject.steps.flatMap((step) => {
    const { name } = step;
    if (step.kind === 'chart') return [[name, defineMethod(subject.charts.get(name) as AnyStateMachine)]];
    if (step.kind !== 'code') return 'steps' in step ? [[name, subject.examples.methods[name]]] : [];
    const send = step.adapter.send && { send: hold(`${name}/sendCode`) };
    return [[name, codeMethod({ verify: hold(`${name}/verifyCode`), ...send }, step)]];
  });

  const options: StepUpOptions = {
    server: adapters.server,
    password: { verify: hold('password/verifyPassword') },
    device: { authenticate: hold('device/authenticateOnDevice') },
    selfie: { capture: hold('selfie/captureSelfie'), validate: hold('selfie/validateSelfie') },
    methods: Object.fromEntries(methods),
    timeouts: subject.timeouts,
    clock: time.clock,
    onError: (error) => void errors.push(error),
    inspect(event) {
      if (event.type === '@xstate.event' && event.event.type === 'xstate.init')
        started.add(event.actorRef as AnyActorRef);
      inspect(event);
    },
  };
  const listRunning = () => [...started].filter((actor) => actor.getSnapshot().status === 'active');

  function settle(step: Extract<MethodScenarioStep, { type: 'resolve' | 'throw' }>): void {
    if (subject.findStep(step.actor).kind === 'chart') {
      subject
        .findActor(listRunning(), step)
        .send(step.type === 'throw' ? throwEvent : resolveEvent(step.result));
      return;
    }
    const call = heldCalls.at(-1);
    if (call?.actor !== step.actor) throw new Error(`Expected a call of ${step.actor}, and none came.`);
    if (step.type === 'throw') call.reject(scriptedError);
    else call.resolve(step.result);
  }

  /** Moves from timer to timer, so that the server's reply is not overtaken by its own timeout. */
  async function wait(milliseconds: number): Promise<void> {
    const until = time.now() + milliseconds;
    for (
      let [next] = time.timers();
      next !== undefined && time.now() + next <= until;
      [next] = time.timers()
    ) {
      time.advance(next);
      await flushMicrotasks();
    }
    time.advance(until - time.now());
  }

  /** Returns false if the engine refuses what the person does. */
  function act(step: MethodScenarioStep, stepUp: FullStepUp): unknown {
    switch (step.type) {
      case 'answer':
        return stepUp.answer(step.text);
      case 'enterPassword':
        return stepUp.setPassword('sample');
      case 'confirmSelfie':
        return stepUp.setIDVSelfieProcessStartConfirmation(step.confirm);
      case 'expire':
        time.sleep(lifetimeMs);
        return time.fire(lifetimeMs);
      case 'promptTimeout':
        return time.fire(subject.timeouts.prompt);
      case 'wait':
        return wait(step.milliseconds);
      case 'send':
        return subject.findActor(listRunning(), step).send(step.event);
      case 'resolve':
      case 'throw':
        return settle(step);
      default:
        return stepUp[step.type]();
    }
  }

  return {
    options,
    sends,
    heldCalls,
    errors,
    listRunning,
    timers: time.timers,
    /** Makes one step happen, and lets the engine react to it. */
    async perform(step: MethodScenarioStep, stepUp: FullStepUp): Promise<void> {
      if ((await act(step, stepUp)) === false) throw new Error('The engine was not waiting for this step.');
      await flushMicrotasks();
    },
  };
}

export type MethodEnvironment = ReturnType<typeof createMethodEnvironment>;
