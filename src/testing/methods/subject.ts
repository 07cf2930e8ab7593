import type { AnyActorRef, AnyStateMachine } from 'xstate';
import { readOptions } from '../../engine/options.js';
import type { Timeouts } from '../../machines/parts/types.js';
import { createStepChart } from '../../methods/prepare-method.js';
import { resolveMethod } from '../../methods/resolve-method.js';
import { isCombined, type Step } from '../../methods/step.js';
import { throwInvalidOption } from '../../protocol/error.js';
import { toRecord } from '../../protocol/objects.js';
import { createScriptedAdapters } from '../scripted-adapters.js';
import { isChart, scriptChart, scriptedActor } from './script-chart.js';
import type { ActorAddress, MethodExamples } from './types.js';

const refuse = (reason: string, rest?: object) => ({ ok: false, reason, ...rest });

/** The results that the adapter calls of codes and built-in steps are tried with. */
function listBuiltInResults(step: string, actor: string): readonly unknown[] | undefined {
  const pass = { ok: true, proof: `scripted-proof-of-${step}` };
  const signedOut = refuse('refused', { detail: 'unauthenticated' });
  const verdicts = [pass, refuse('wrong-password'), refuse('attempts-exhausted'), signedOut];
  return {
    verifyPassword: verdicts,
    verifyCode: verdicts,
    sendCode: [
      { ok: true },
      { ok: true, attemptsLeft: 0 },
      refuse('refused', { detail: 'rate-limited' }),
      signedOut,
    ],
    authenticateOnDevice: [pass, refuse('not-verified'), refuse('user-cancelled'), signedOut],
    captureSelfie: [{ ok: true, selfie: 'scripted-selfie' }, refuse('permission-denied')],
    validateSelfie: [pass, refuse('face-mismatch'), signedOut],
  }[actor];
}

const listSteps = (step: Step): Step[] => [step, ...(isCombined(step) ? step.steps.flatMap(listSteps) : [])];

function checkExamples({ answers = {}, results = {}, events = [], maxVisits = 1 }: MethodExamples): void {
  for (const [name, texts] of Object.entries(answers))
    if (!Array.isArray(texts) || !texts.every((text) => typeof text === 'string' && text !== ''))
      throwInvalidOption(`answers.${name}`, texts, 'a list of texts that are not empty');
  for (const [name, list] of Object.entries(results))
    if (!Array.isArray(list)) throwInvalidOption(`results.${name}`, list, 'a list of results');
  if (!Array.isArray(events) || !events.every((event) => typeof toRecord(event).type === 'string'))
    throwInvalidOption('events', events, 'a list of events, each with a type');
  if (!Number.isInteger(maxVisits) || maxVisits < 1)
    throwInvalidOption('maxVisits', maxVisits, 'a whole number from 1');
}

/**
 * The method under test, with its examples. It names actors in one way for the search and for the engine: a step's
 * chart has the step's name, and its descendants add theirs, as in `card/check`.
 */
export class Subject {
  readonly method: Step;
  readonly examples: MethodExamples;
  readonly timeouts: Timeouts;
  /** Every step, once for each place in which the method uses it. */
  readonly steps: readonly Step[];
  /** Every chart, by name. Its actors are scripted, except for the steps of an `allOf` or `anyOf`. */
  readonly charts = new Map<string, AnyStateMachine>();
  /** The names of the scripted actors. */
  readonly actors = new Set<string>();

  constructor(name: string, examples: MethodExamples) {
    const names = Object.keys(toRecord(examples?.methods));
    if (!names.includes(name)) throwInvalidOption('name', name, `one of the methods (${names.join(', ')})`);
    checkExamples(examples);
    const { methods, results = {}, timeouts } = examples;
    this.examples = examples;
    this.method = resolveMethod(name, methods);
    this.steps = listSteps(this.method);
    this.timeouts = readOptions({ ...createScriptedAdapters().adapters, timeouts }).timeouts;
    for (const step of this.steps) {
      const chart = createStepChart(step);
      if (isCombined(step)) this.charts.set(step.name, chart);
      else this.#addChart(step.name, scriptChart(chart, results));
    }
  }

  /** Returns the step to which a named actor belongs. */
  findStep(actorName: string): Step {
    return this.steps.find(({ name }) => name === actorName.split('/')[0]) as Step;
  }

  listResults(actorName: string): readonly unknown[] | undefined {
    const step = this.findStep(actorName);
    const source = actorName.slice(actorName.lastIndexOf('/') + 1);
    return step.kind === 'chart' ? this.examples.results?.[source] : listBuiltInResults(step.name, source);
  }

  /** Returns `undefined` for an actor outside the method. Level 2 invokes the method's chart as `authorize`. */
  nameActor({ id, src, _parent: parent }: AnyActorRef): string | undefined {
    const parentName = parent && this.nameActor(parent);
    if (!parentName) return id === 'authorize' ? this.method.name : undefined;
    const source = typeof src === 'string' ? src : '(inline)';
    return isCombined(this.findStep(parentName)) ? source : `${parentName}/${source}`;
  }

  findActor(running: readonly AnyActorRef[], { actor, index }: ActorAddress): AnyActorRef {
    const found = running.filter((candidate) => this.nameActor(candidate) === actor)[index];
    if (!found) throw new Error(`Expected ${actor} to be running. A chart must act the same on every run.`);
    return found;
  }

  #addChart(name: string, chart: AnyStateMachine): void {
    this.charts.set(name, chart);
    for (const [source, logic] of Object.entries(chart.implementations.actors)) {
      if (logic === scriptedActor) this.actors.add(`${name}/${source}`);
      else if (isChart(logic)) this.#addChart(`${name}/${source}`, logic);
    }
  }
}
