import type { AnyStateMachine } from 'xstate';
import type { CodeAdapter } from '../adapters/types.js';
import type { Method } from '../machines/parts/method.js';
import type { BuiltInStep } from '../protocol/method-names.js';
import { prepareMethod } from './prepare-method.js';
import type { MethodDefinition } from './step.js';

/** A step of `allOf` or `anyOf`: `password`, `device`, `selfie` or the name of another method. */
export type StepName = BuiltInStep | (string & {});

/** Options of `codeMethod`. */
export interface CodeMethodOptions {
  /** How many wrong codes end a request's attempts, if the adapter reports no `attemptsLeft`. Default 3. */
  readonly maxAttempts?: number | undefined;
}

// A definition is checked by `createStepUp`, which knows the method's name and can say it in an error.
const createMethod = (definition: MethodDefinition): Method =>
  Object.freeze({ ...definition, prepare: prepareMethod });

/**
 * Makes a method from your own XState 5 machine. Its input is a `MethodInput`, and its output must be an adapter's
 * `Result`. A state with `meta: { question: 'NAME' }` asks the person, and receives an `AnswerEvent`. A chart that
 * throws, gives another output or outlasts `timeouts.prompt` fails the attempt, and is stopped.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { defineMethod } from 'stepup-engine/methods';
 * import type { AnyStateMachine } from 'xstate';
 *
 * declare const cardReaderChart: AnyStateMachine;
 *
 * const stepUp = createStepUp({ server: client.server, methods: { card: defineMethod(cardReaderChart) } });
 * ```
 */
export const defineMethod = (chart: AnyStateMachine): Method => createMethod({ kind: 'chart', chart });

/**
 * Makes a method that asks for a PIN or a one-time code, and asks again while attempts remain. It then fails as
 * `attempts-exhausted`. Its question has the method's name.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { codeMethod } from 'stepup-engine/methods';
 *
 * const stepUp = createStepUp({ server: client.server, methods: { pin: codeMethod(client.method('pin')) } });
 * ```
 */
export const codeMethod = (adapter: CodeAdapter, { maxAttempts = 3 }: CodeMethodOptions = {}): Method =>
  createMethod({ kind: 'code', adapter, maxAttempts });

/**
 * Makes a method that needs every step, in order. The first step that does not pass ends it. The proof is an object
 * with each step's proof under the step's name.
 *
 * @example
 * ```ts
 * import { allOf, type Methods } from 'stepup-engine/methods';
 *
 * const methods: Methods = { strong: allOf('password', 'device') };
 * ```
 */
export const allOf = (...steps: StepName[]): Method => createMethod({ kind: 'allOf', steps });

/**
 * Makes a method that needs one step. It moves to the next step when one does not pass, or when the app calls
 * `skipStep`. A step whose adapter the app lacks is left out. The proof has the same shape as that of `allOf`.
 *
 * @example
 * ```ts
 * import { anyOf, type Methods } from 'stepup-engine/methods';
 *
 * const methods: Methods = { handy: anyOf('device', 'password') };
 * ```
 */
export const anyOf = (...steps: StepName[]): Method => createMethod({ kind: 'anyOf', steps });
