import type { Refusal } from '../adapters/types.js';
import type { AuthLevel } from '../protocol/levels.js';
import type { AttemptResult } from '../protocol/outcome.js';
import type { ScenarioCall } from './scripted-adapters.js';

/**
 * The conditions at the time of the tap. `no-adapter` leaves out the level's adapter. With `unconfirmed`, an earlier tap
 * sent the same answer and got no reply. With `unlisted`, the request has just left the list.
 */
export type ScenarioSetup =
  'ready' | 'no-adapter' | 'expired' | 'unconfirmed' | 'unlisted' | 'unconfirmed-and-unlisted';

export const isUnconfirmed = (setup: ScenarioSetup) => setup.includes('unconfirmed');
export const isUnlisted = (setup: ScenarioSetup) => setup.includes('unlisted');

/** One step of a scenario: an act of the person, an adapter's result, or the passing of time. */
export type ScenarioStep =
  | { readonly type: 'tap' | 'enterPassword' | 'cancel' | 'dispose' | 'expire' }
  | { readonly type: 'confirmSelfie'; readonly confirm: boolean }
  | { readonly type: 'pass' | 'throw'; readonly call: ScenarioCall }
  | { readonly type: 'pending'; readonly call: 'checkAnswer' }
  | { readonly type: 'refuse'; readonly call: ScenarioCall; readonly refusal: Refusal }
  | { readonly type: 'wait'; readonly delay: 'promptTimeout' | 'networkTimeout' | 'backOff' };

/** The result and the adapter calls that the rules require of a scenario. */
export interface Expectation {
  readonly ending: AttemptResult;
  /** Every adapter call, in order. */
  readonly calls: readonly ScenarioCall[];
}

/** One path through a chart, from the tap to an outcome. Plain data. */
export interface Scenario {
  /** A unique name that describes the steps. */
  readonly name: string;
  readonly authlevel: AuthLevel;
  /** The conditions at the time of the tap. */
  readonly setup: ScenarioSetup;
  /** What happens, in order. */
  readonly steps: readonly ScenarioStep[];
  /** The result and the calls that the rules require. */
  readonly expected: Expectation;
}

/** Describes a step in a few words. */
export function describeStep(step: ScenarioStep): string {
  switch (step.type) {
    case 'enterPassword':
      return 'enter a password';
    case 'confirmSelfie':
      return step.confirm ? 'consent' : 'decline';
    case 'expire':
      return 'the request expires';
    case 'pass':
      return `${step.call} passes`;
    case 'pending':
      return `${step.call} says pending`;
    case 'throw':
      return `${step.call} throws`;
    case 'refuse': {
      const { reason, attemptsLeft } = step.refusal;
      return `${step.call} says ${reason}${attemptsLeft === undefined ? '' : ` (${attemptsLeft} left)`}`;
    }
    case 'wait':
      return {
        promptTimeout: 'the prompt times out',
        networkTimeout: 'the network times out',
        backOff: 'back off',
      }[step.delay];
    default:
      return step.type;
  }
}
