import type { InspectionEvent, Observer } from 'xstate';
import type { Adapters } from '../adapters/types.js';
import type { Methods, StartMethod } from '../machines/parts/method.js';
import { defaultPasswordAttempts, defaultTimeouts } from '../machines/parts/tap.js';
import type { Timeouts } from '../machines/parts/types.js';
import { callSafely, createErrorReporter } from '../protocol/call-safely.js';
import { throwInvalidOption } from '../protocol/error.js';

/** The timers that the engine uses, in the shape of XState's clock. XState's `SimulatedClock` fits. */
export interface Clock {
  /** Starts a timer, and returns its id. */
  setTimeout(callback: () => void, milliseconds: number): unknown;
  /** Stops the timer with this id. */
  clearTimeout(id: unknown): void;
  /**
   * The time in milliseconds from any origin. The engine compares it with the system clocks, and uses the largest
   * elapsed time.
   */
  now?(): number;
  /**
   * Set it for a test's clock. The engine then measures elapsed time with `now` alone, and ignores the system clocks.
   */
  readonly isVirtual?: boolean;
}

/** Options of `createStepUp`: the adapters, of which only `server` is required, and the engine's settings. */
export interface StepUpOptions extends Adapters {
  /** The methods that level-2 buttons can name. Make each with a function of `stepup-engine/methods`. */
  readonly methods?: Methods | undefined;
  /**
   * How many wrong passwords end a request's attempts, if the password adapter reports no `attemptsLeft`. Default 3.
   */
  readonly maxPasswordAttempts?: number | undefined;
  /**
   * How long to wait, in milliseconds.
   *
   * `prompt` (default 300,000) limits each wait for the person: the password, the consent to a selfie, `authorize`,
   * `authenticate`, `capture` and a whole method.
   *
   * `network` (default 30,000) limits each wait for a server: `getNotifications`, `verify`, `validate` and each
   * `submit`.
   */
  readonly timeouts?: { readonly [Kind in keyof Timeouts]?: number | undefined } | undefined;
  /**
   * Receives XState's inspection events for each attempt's chart (`level0` to `level4`), its children and the chart
   * `watch`. They contain no password, code, selfie or proof.
   */
  readonly inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void) | undefined;
  /** Replaces the system's timers, for instance in a test. */
  readonly clock?: Clock | undefined;
  /**
   * Receives the errors that listeners, the inspector and adapters throw. It also hears why a result was an
   * `adapter-error`, and what would mend an `unsupported`. The errors can quote a secret, so take care when you log
   * them. Without this option they are dropped.
   */
  readonly onError?: ((error: unknown) => void) | undefined;
}

export interface Settings {
  readonly adapters: Adapters;
  readonly methods: ReadonlyMap<unknown, StartMethod | undefined>;
  readonly maxPasswordAttempts: number;
  readonly timeouts: Timeouts;
  readonly clock: Clock;
  readonly inspect: ((event: InspectionEvent) => void) | undefined;
  readonly report: (error: unknown) => void;
}

/** A timer set for longer than this fires at once. */
export const maxTimerMs = 2 ** 31 - 1;

const requiredFunctions = {
  server: ['getNotifications', 'submit'],
  password: ['verify'],
  custom: ['authorize'],
  device: ['authenticate'],
  selfie: ['capture', 'validate'],
  clock: ['setTimeout', 'clearTimeout'],
};

const systemClock: Clock = {
  setTimeout: (callback, milliseconds) => setTimeout(callback, milliseconds),
  clearTimeout: (id) => clearTimeout(id as number),
};

function requireWholeNumber(name: string, value: number): number {
  const isValid = Number.isInteger(value) && value >= 1 && value <= maxTimerMs;
  return isValid ? value : throwInvalidOption(name, value, `a whole number from 1 to ${maxTimerMs}`);
}

const prepareMethods = (methods: Methods, adapters: Adapters) =>
  new Map(
    Object.entries(methods).map(([name, method]) => [
      name,
      method?.prepare
        ? method.prepare(name, methods, adapters)
        : throwInvalidOption(`methods.${name}`, method, 'a method from stepup-engine/methods'),
    ]),
  );

/** Checks the options once, so that a set-up mistake shows at start-up and not during a payment. */
export function readOptions(options: StepUpOptions): Settings {
  for (const [name, functions] of Object.entries(requiredFunctions)) {
    const given = options?.[name as keyof typeof requiredFunctions] as
      | Record<string, unknown>
      | null
      | undefined;
    if (name !== 'server' && (given === undefined || given === null)) continue;
    for (const key of functions) {
      if (typeof given?.[key] !== 'function')
        throwInvalidOption(`${name}.${key}`, given?.[key], 'a function');
    }
  }
  const { server, password, custom, device, selfie, timeouts, inspect } = options;
  const report = createErrorReporter(options.onError);
  const observe = (event: InspectionEvent) =>
    typeof inspect === 'function' ? inspect(event) : inspect?.next?.(event);
  const adapters = { server, password, custom, device, selfie };
  return {
    adapters,
    methods: prepareMethods(options.methods ?? {}, adapters),
    maxPasswordAttempts: requireWholeNumber(
      'maxPasswordAttempts',
      options.maxPasswordAttempts ?? defaultPasswordAttempts,
    ),
    timeouts: Object.freeze({
      prompt: requireWholeNumber('timeouts.prompt', timeouts?.prompt ?? defaultTimeouts.prompt),
      network: requireWholeNumber('timeouts.network', timeouts?.network ?? defaultTimeouts.network),
    }),
    clock: options.clock ?? systemClock,
    inspect: inspect && ((event) => callSafely(observe, event, report)),
    report,
  };
}
