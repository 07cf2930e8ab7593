import { toRecord } from '../../protocol/objects.js';
import type { AttemptResult } from '../../protocol/outcome.js';
import type { MethodEnvironment } from './method-environment.js';
import { serialize } from './method-graph.js';
import { scriptedError } from './script-chart.js';
import { isSatisfied } from './simulation.js';
import type { Subject } from './subject.js';
import type { MethodScenario, MethodScenarioStep } from './types.js';

// These checks read only what the scenario did, and what reached the adapters, the clock and the inspector.

function check(condition: boolean, message: string): void {
  if (!condition) throw new Error(message);
}

const isPass = (result: unknown) => toRecord(result).ok === true;

/** Whether anything in `taken` could have earned this step its pass. */
function hasEarnedPass(subject: Subject, name: string, taken: readonly MethodScenarioStep[]): boolean {
  const isOwn = (actor: string) => subject.findStep(actor).name === name;
  const results = taken.flatMap((step) => (step.type === 'resolve' && isOwn(step.actor) ? step : []));
  // A code that was sent, or a selfie that was taken, has no proof yet.
  if (subject.findStep(name).kind !== 'chart') return results.some(({ result }) => toRecord(result).proof);
  const hasJudge = [...subject.actors].some(
    (actor) => isOwn(actor) && subject.listResults(actor)?.some(isPass),
  );
  if (hasJudge) return results.some(({ result }) => isPass(result));
  // Such a chart only collects a proof for the server to judge, so it must have been given something.
  return (
    results.some(({ result }) => toRecord(result).ok !== false) ||
    taken.some((step) =>
      step.type === 'answer' ? step.step === name : step.type === 'send' && isOwn(step.actor),
    )
  );
}

export function checkNothingSentWithoutPass(
  subject: Subject,
  taken: readonly MethodScenarioStep[],
  { sends }: MethodEnvironment,
): void {
  check(
    sends.length === 0 || isSatisfied(subject.method, (name) => hasEarnedPass(subject, name, taken)),
    `The answer was sent without a pass: nothing in these steps passes ${subject.method.name}.`,
  );
}

/** A chart that throws by itself, or gives a malformed output, fails closed. Its author must still hear of it. */
export function checkNoChartFault({ errors }: MethodEnvironment): void {
  // The message of an `unsupported` refusal is reported too, and is no fault.
  const isFault = (error: unknown) =>
    error !== scriptedError &&
    (toRecord(error).code !== 'invalid-options' || String(toRecord(error).message).startsWith('reveal:'));
  const cause = errors.find(isFault);
  if (errors.some(isFault)) throw new Error(`The engine reported: ${String(cause)}`, { cause });
}

const describeEnding = (ending: AttemptResult) => {
  const { status, reason, detail } = toRecord(ending);
  return [status, reason, detail].filter(Boolean).join(': ');
};

export function checkOutcome(
  { expected }: MethodScenario,
  outcomes: { readonly emitted: readonly AttemptResult[]; readonly resolved: AttemptResult | undefined },
  { sends }: MethodEnvironment,
): void {
  const { emitted, resolved } = outcomes;
  check(emitted.length === 1, `Expected one outcome; found ${emitted.length}.`);
  const wanted = describeEnding(expected.ending);
  for (const outcome of [emitted[0], resolved]) {
    const found = outcome ? describeEnding(outcome) : 'no outcome';
    check(found === wanted, `Expected the outcome "${wanted}"; found "${found}".`);
  }
  const sendCount = Number(expected.ending.status === 'submitted');
  check(sends.length === sendCount, `Expected ${sendCount} calls of server.submit; found ${sends.length}.`);
  for (const { proof } of sends)
    check(
      serialize(proof) === serialize(expected.proof),
      `Expected the proof ${serialize(expected.proof)}; found ${serialize(proof)}.`,
    );
}

export function checkNothingLeftRunning(subject: Subject, environment: MethodEnvironment): void {
  const running = environment.listRunning().map((actor) => subject.nameActor(actor) ?? actor.id);
  check(running.length === 0, `Still running after the end: ${running.join(', ')}.`);
  check(environment.timers().length === 0, 'A timer is still set after the end.');
  check(
    [...environment.heldCalls, ...environment.sends].every(({ signal }) => signal.aborted),
    "An adapter's signal was not aborted at the end.",
  );
}
