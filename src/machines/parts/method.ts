import type { InspectionEvent } from 'xstate';
import type { Adapters } from '../../adapters/types.js';
import type { StepUpChart } from './by-level.js';
import type { Gateway } from './gateway.js';
import type { Tap } from './tap.js';
import type { ChartEvent } from './types.js';

// This is all that the engine knows of methods. The code is in `stepup-engine/methods`, so that an app which imports no
// method pays for none.

/** A way to pass level 2, made by a function of `stepup-engine/methods`. */
export interface Method {
  readonly kind: 'chart' | 'code' | 'allOf' | 'anyOf';
  /** @internal Checks the method at start-up. Returns `undefined` if the app lacks an adapter that the method needs. */
  prepare(name: string, methods: Methods, adapters: Adapters): StartMethod | undefined;
}

/** An app's methods, by the names that buttons use. */
export type Methods = Readonly<Record<string, Method>>;

export type StartMethod = (tap: Tap, gateway: Gateway) => RunningMethod;

/** What the person can say to a method. */
export type MethodCommand =
  | ChartEvent
  | { readonly type: 'answer'; readonly text: string }
  | { readonly type: 'resendCode' | 'skipStep' };

/** One tap's run of a method. */
export interface RunningMethod {
  /** Level 2's chart, with the method's chart as the child of `customCheck`. */
  readonly chart: StepUpChart;
  /** The fields that the method sets in the attempt's snapshot. It is a new object whenever it changes. */
  readonly view: object;
  /** Returns the `inspect` option for the chart's actor. It passes events on to `inspect` without their secrets. */
  observe(
    onChange: () => void,
    inspect: ((event: InspectionEvent) => void) | undefined,
  ): (event: InspectionEvent) => void;
  /** Returns false if the method is not waiting for this command. */
  send(command: MethodCommand): boolean;
  /** Aborts the running step, saves its count of attempts and drops every secret. */
  close(): void;
}

/** How many attempts remain for a password or a code, and how long its lock lasts. */
export interface AttemptCount {
  readonly attemptsLeft: number;
  readonly retryAfterMs?: number | undefined;
}

/** The counts of one notification, by `password` or a method's name. They last from one tap to the next. */
export interface AttemptCounts {
  read(name: string, maxAttempts?: number): AttemptCount;
  save(name: string, count: AttemptCount): void;
}
