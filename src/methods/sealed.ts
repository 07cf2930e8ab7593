import type { AdapterCall } from '../adapters/types.js';
import { throwInvalidOption } from '../protocol/error.js';

/** Holds a value that a chart may read with `reveal`, and that no inspector or persisted snapshot can reach. */
export class Sealed<Value> {
  #content: { readonly value: Value } | undefined;

  /** @internal */
  constructor(value: Value) {
    this.#content = { value };
  }

  /** @internal */
  open(): Value {
    const content = this.#content;
    return content
      ? content.value
      : throwInvalidOption('reveal', 'erased', 'a value of an attempt that has not ended');
  }

  /** @internal Drops the value, so that an event kept in a log no longer holds it. */
  erase(): void {
    this.#content = undefined;
  }

  toJSON(): string {
    return '[secret]';
  }
}

/** What a method's chart receives when the app calls `stepUp.answer(text)`. */
export interface AnswerEvent {
  readonly type: 'answer';
  /** What the person typed. Read it with `reveal`. */
  readonly answer: Sealed<string>;
}

/** The `input` of a method's chart. */
export interface MethodInput {
  /** The tap's adapter call. Its signal is aborted when the chart ends or is stopped. */
  readonly call: Sealed<AdapterCall>;
}

/**
 * Reads the person's answer, or the tap's adapter call. It can be read any number of times until the attempt ends.
 * Reveal it where it is used, and keep only the sealed value in context, events and input.
 *
 * @example
 * ```ts
 * import { type AnswerEvent, reveal } from 'stepup-engine/methods';
 *
 * const guards = {
 *   hasEightDigits: ({ event }: { event: AnswerEvent }) => /^\d{8}$/.test(reveal(event.answer)),
 * };
 * ```
 */
export function reveal<Value>(sealed: Sealed<Value>): Value {
  // `instanceof` would refuse a value from another copy of this package.
  if (typeof sealed?.open !== 'function')
    throwInvalidOption('reveal', typeof sealed, 'the `answer` of an event, or the `call` of the input');
  return sealed.open();
}
