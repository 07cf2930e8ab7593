/**
 * Carries a password through an XState event. Inspectors and persisted snapshots copy events and inputs
 * whole; a private field is the one place that they cannot reach.
 */
export class Secret {
  #value: string | undefined;

  constructor(value: string) {
    this.#value = value;
  }

  /** Returns the value and erases it, so that an event kept in a log no longer holds it. */
  take(): string | undefined {
    const value = this.#value;
    this.#value = undefined;
    return value;
  }

  toJSON(): string {
    return '[secret]';
  }
}

/**
 * Builds the event that gives the level-1 chart a password. Inspectors and persisted snapshots cannot read it.
 *
 * @example
 * ```ts
 * import { passwordEvent, type StepUpChart } from 'stepup-engine/machines';
 * import type { Actor } from 'xstate';
 *
 * export const onSubmit = (chart: Actor<StepUpChart>, password: string) => chart.send(passwordEvent(password));
 * ```
 */
export function passwordEvent(password: string): { readonly type: 'setPassword'; readonly password: Secret } {
  return { type: 'setPassword', password: new Secret(password) };
}
