import type { AuthLevel } from '../protocol/levels.js';
import { type AttemptResult, type FailureReason, isCancelReason } from '../protocol/outcome.js';
import {
  type Expectation,
  isUnconfirmed,
  isUnlisted,
  type ScenarioSetup,
  type ScenarioStep,
} from './scenario.js';
import type { ScenarioCall } from './scripted-adapters.js';

// The rules of docs/levels.md, written out a second time. This file must never import a chart:
// the charts give the paths, and this says how each path has to end.

type Requirement = ScenarioCall | 'password' | 'consent';

/** What each level requires, in order. */
const requirementsByLevel: Record<AuthLevel, readonly Requirement[]> = {
  0: ['submit'],
  1: ['password', 'verify', 'submit'],
  2: ['authorize', 'submit'],
  3: ['authenticate', 'submit'],
  4: ['consent', 'capture', 'validate', 'submit'],
};

/** These wait for `timeouts.prompt`, the rest for the network. */
const waitsForPerson: readonly (Requirement | undefined)[] = [
  'password',
  'consent',
  'authorize',
  'authenticate',
  'capture',
];

const failed = (reason: FailureReason): AttemptResult => ({ status: 'failed', reason });

/** How each interruption ends an attempt before anything was sent. */
const interruptions: Partial<Record<ScenarioStep['type'], AttemptResult>> = {
  cancel: { status: 'cancelled', reason: 'user-cancelled' },
  dispose: { status: 'cancelled', reason: 'disposed' },
  expire: failed('expired'),
  wait: failed('timeout'),
  throw: failed('adapter-error'),
};

/**
 * Derives the result and the calls that the rules require. Throws if the steps continue after the attempt ends, or
 * stop before.
 */
export function deriveExpectation(
  level: AuthLevel,
  setup: ScenarioSetup,
  steps: readonly ScenarioStep[],
): Expectation {
  const requirements =
    level === 2 && setup === 'no-adapter' ? requirementsByLevel[0] : requirementsByLevel[level];
  const calls: ScenarioCall[] = [];
  let position = -1;
  let attemptsLeft = 3;
  let isChecking = false;
  const countSends = () => calls.filter((call) => call === 'submit').length;

  function moveTo(next: number): undefined {
    position = next;
    const requirement = requirements[position];
    if (requirement && requirement !== 'password' && requirement !== 'consent') calls.push(requirement);
  }

  function beforeSending(step: ScenarioStep): AttemptResult | undefined {
    if (step.type === 'tap' && isUnlisted(setup)) return failed('refused');
    if (step.type === 'tap' && setup === 'expired') return failed('expired');
    if (step.type === 'tap' && setup === 'no-adapter' && requirements.length > 1)
      return failed('unsupported');
    if (step.type === 'confirmSelfie' && !step.confirm)
      return { status: 'cancelled', reason: 'selfie-declined' };
    if (step.type !== 'refuse') return interruptions[step.type] ?? moveTo(position + 1);
    const { reason } = step.refusal;
    if (reason !== 'wrong-password')
      return isCancelReason(reason) ? { status: 'cancelled', reason } : failed(reason);
    attemptsLeft = step.refusal.attemptsLeft ?? attemptsLeft - 1;
    return attemptsLeft > 0 ? moveTo(0) : failed('attempts-exhausted');
  }

  function whileSending(step: ScenarioStep): AttemptResult | undefined {
    if (step.type === 'pass') return { status: 'submitted' };
    if (step.type === 'cancel' || step.type === 'expire') return undefined;
    if (step.type === 'wait' && step.delay === 'backOff') return moveTo(position);
    if (step.type !== 'refuse')
      return step.type === 'dispose' || countSends() === 3 ? { status: 'unconfirmed' } : undefined;
    const reason = step.refusal.reason as FailureReason;
    const mayBeRecorded = countSends() > 1 && (reason === 'already-answered' || reason === 'expired');
    return mayBeRecorded ? { status: 'unconfirmed' } : failed(reason);
  }

  /** An earlier answer may be recorded, so only the server may say that this one failed, and nobody that it is cancelled. */
  function checkIfInDoubt(ending: AttemptResult | undefined): AttemptResult | undefined {
    if (ending?.status === 'cancelled' && isUnconfirmed(setup)) return { status: 'unconfirmed' };
    const isVerdict =
      countSends() > 0 && ending?.reason !== 'already-answered' && ending?.reason !== 'expired';
    if (ending?.status !== 'failed' || isVerdict || !(isUnconfirmed(setup) || isUnlisted(setup)))
      return ending;
    isChecking = true;
    calls.push('checkAnswer');
    return undefined;
  }

  function whileChecking(step: ScenarioStep): AttemptResult | undefined {
    if (step.type === 'cancel' || step.type === 'expire') return undefined;
    if (step.type === 'refuse') return failed(step.refusal.reason as FailureReason);
    if (isUnconfirmed(setup)) return { status: step.type === 'pass' ? 'submitted' : 'unconfirmed' };
    return failed(step.type === 'pass' ? 'already-answered' : 'refused');
  }

  for (const [index, step] of steps.entries()) {
    const isWaitingForPerson = !isChecking && waitsForPerson.includes(requirements[position]);
    if (step.type === 'wait' && (step.delay === 'promptTimeout') !== isWaitingForPerson) break;
    const act = requirements[position] === 'submit' ? whileSending : beforeSending;
    const ending = isChecking ? whileChecking(step) : checkIfInDoubt(act(step));
    if (ending && index === steps.length - 1) return { ending, calls };
    if (ending) break;
  }
  throw new Error(`The level-${level} chart has a path that the rules do not: ${JSON.stringify(steps)}`);
}
