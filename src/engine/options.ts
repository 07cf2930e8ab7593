import type { InspectionEvent, Observer } from 'xstate';
import type { Adapters } from '../adapters/types.js';
import { defaultPasswordAttempts, defaultTimeouts } from '../machines/parts/tap.js';
import type { Timeouts } from '../machines/parts/types.js';
import { callSafely, createErrorReporter } from '../protocol/call-safely.js';
import { throwInvalidOption } from '../protocol/error.js';

/** Timers, in the shape of XState's clock. Its `SimulatedClock` is one. */
export interface Clock {
  setTimeout(callback: () => void, milliseconds: number): unknown;
  clearTimeout(id: unknown): void;
  /** Milliseconds from any origin. Elapsed time is the most that it or a system clock has seen pass. */
  now?(): number;
  /** True for a test's clock: `now` alone then measures elapsed time, and real time counts for nothing. */
  readonly isVirtual?: boolean;
}

/** The adapters, of which only `server` is required, and how the engine behaves. */
export interface StepUpOptions extends Adapters {
  /** Used only while the password adapter reports no count. Default 3. */
  readonly maxPasswordAttempts?: number | undefined;
  /** Defaults: `prompt` 300,000 ms, `network` 30,000 ms. */
  readonly timeouts?: { readonly [Kind in keyof Timeouts]?: number | undefined } | undefined;
  /** Handed to XState for each attempt. It sees no password, selfie or proof. */
  readonly inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void) | undefined;
  readonly clock?: Clock | undefined;
  /** Hears what listeners, the inspector and adapters throw, as they threw it: take care when you log it. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

export interface Settings {
  readonly adapters: Adapters;
  readonly maxPasswordAttempts: number;
  readonly timeouts: Timeouts;
  readonly clock: Clock;
  readonly inspect: ((event: InspectionEvent) => void) | undefined;
  readonly report: (error: unknown) => void;
}

/** A timer set for longer than this fires at once. */
export const maxTimerMs = 2 ** 31 - 1;

const requiredMethods = {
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

/** Checks the options once, so that a wiring mistake shows at start-up and not in the middle of a payment. */
export function readOptions(options: StepUpOptions): Settings {
  for (const [name, methods] of Object.entries(requiredMethods)) {
    const given = options?.[name as keyof typeof requiredMethods] as
      | Record<string, unknown>
      | null
      | undefined;
    if (name !== 'server' && (given === undefined || given === null)) continue;
    for (const method of methods) {
      if (typeof given?.[method] !== 'function')
        throwInvalidOption(`${name}.${method}`, given?.[method], 'a function');
    }
  }
  const { server, password, custom, device, selfie, timeouts, inspect } = options;
  const report = createErrorReporter(options.onError);
  const observe = (event: InspectionEvent) =>
    typeof inspect === 'function' ? inspect(event) : inspect?.next?.(event);
  return {
    adapters: { server, password, custom, device, selfie },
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
