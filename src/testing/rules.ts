import type { AuthLevel } from '../protocol/levels.js';
import { type AttemptResult, type FailureReason, isCancelReason } from '../protocol/outcome.js';
import type { Expectation, ScenarioSetup, ScenarioStep } from './scenario.js';
import type { CallName } from './scripted-adapters.js';

// The rules of docs/levels.md, written out a second time. This file must never import a chart:
// the charts give the paths, and this says how each path has to end.

type Requirement = CallName | 'password' | 'consent';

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
  const calls: CallName[] = [];
  let position = -1;
  let attemptsLeft = 3;
  const countSends = () => calls.filter((call) => call === 'submit').length;

  function moveTo(next: number): undefined {
    position = next;
    const requirement = requirements[position];
    if (requirement && requirement !== 'password' && requirement !== 'consent') calls.push(requirement);
  }

  function beforeSending(step: ScenarioStep): AttemptResult | undefined {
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

  for (const [index, step] of steps.entries()) {
    if (
      step.type === 'wait' &&
      (step.delay === 'promptTimeout') !== waitsForPerson.includes(requirements[position])
    )
      break;
    const ending = requirements[position] === 'submit' ? whileSending(step) : beforeSending(step);
    if (ending && index === steps.length - 1) return { ending, calls };
    if (ending) break;
  }
  throw new Error(`The level-${level} chart has a path that the rules do not: ${JSON.stringify(steps)}`);
}
