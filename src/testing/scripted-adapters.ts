import type {
  AdapterCall,
  Camera,
  CustomAdapter,
  DeviceAdapter,
  PasswordAdapter,
  Refusal,
  Result,
  SelfieAdapter,
  ServerAdapter,
} from '../adapters/types.js';
import { toRecord } from '../protocol/objects.js';

/** The adapter methods that a tap can call. */
export type CallName = 'verify' | 'authorize' | 'authenticate' | 'capture' | 'validate' | 'submit';

/** The same, with the optional `checkAnswer`. The scripted server has that method only if the script names it. */
export type ScenarioCall = CallName | 'checkAnswer';

type Argument = AdapterCall & {
  readonly password?: string;
  readonly camera?: Camera;
  readonly selfie?: unknown;
  readonly proof?: unknown;
  readonly idempotencyKey?: string;
};

/** `null` is `checkAnswer`'s reply for a request that is still pending. */
type Resolved = Result | { readonly ok: true; readonly selfie: unknown } | null;

/** A result to resolve, an error to throw, or `'wait'`: stay pending until the test settles the call. */
export type ScriptedReply = Resolved | Error | 'wait';

/** What the adapters do. A method that is not named here passes. */
export type Script<Names extends ScenarioCall = CallName> = {
  /** What the server lists. The array is read at each call, so a test may change it. */
  readonly notifications?: readonly unknown[];
  readonly serverTime?: number | (() => number);
  /**
   * The right number for buttons that need one. As with the verifier, a wrong number is refused before the call's
   * scripted reply, and the third wrong one ends the request. Without this option, any number passes.
   */
  readonly number?: string | undefined;
} & {
  /** One reply for every call, or one per call in order; the last is repeated. */
  readonly [Name in Names]?: ScriptedReply | readonly ScriptedReply[];
};

/** One call that the engine made, with what it was given. */
export type ScriptedCall<Names extends ScenarioCall = CallName> = Argument & {
  readonly name: Names;
  /** Settles a call that waits. With no result, it passes. */
  resolve(result?: Resolved): void;
  reject(error: unknown): void;
};

/** All five adapters, and the calls that they received. */
export interface ScriptedAdapters<Names extends ScenarioCall = CallName> {
  readonly adapters: {
    readonly server: ServerAdapter;
    readonly password: PasswordAdapter;
    readonly custom: CustomAdapter;
    readonly device: DeviceAdapter;
    readonly selfie: SelfieAdapter;
  };
  readonly calls: readonly ScriptedCall<Names>[];
}

const maxWrongNumbers = 3;

/**
 * Creates adapters for tests, which follow a script and prove nothing. Never use them in production.
 *
 * @example
 * ```ts
 * import { createStepUp } from 'stepup-engine';
 * import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
 *
 * const { adapters } = createScriptedAdapters({
 *   notifications: [buildNotification({ id: 'n1', authlevel: 3 })],
 *   authenticate: { ok: false, reason: 'not-verified' },
 * });
 * const stepUp = createStepUp(adapters);
 * await stepUp.getNotifications();
 * console.log((await stepUp.updateNotification('n1', 'YES')).reason); // not-verified
 * ```
 */
export function createScriptedAdapters(script?: Script & { readonly checkAnswer?: never }): ScriptedAdapters;
/** With `checkAnswer` in the script, the server has that method too, and its calls are listed with the others. */
export function createScriptedAdapters(script: Script<ScenarioCall>): ScriptedAdapters<ScenarioCall>;
export function createScriptedAdapters(script: Script<ScenarioCall> = {}): ScriptedAdapters<ScenarioCall> {
  const calls: ScriptedCall<ScenarioCall>[] = [];
  const wrongNumbers = new Map<unknown, number>();
  const hasEnded = (id: unknown) => (wrongNumbers.get(id) ?? 0) >= maxWrongNumbers;

  function checkNumber({ notification, action, number }: Argument): Refusal | undefined {
    if (script.number === undefined) return undefined;
    if (hasEnded(notification.id)) return { ok: false, reason: 'refused', detail: 'wrong-number' };
    if (!action.numberDigits || number === script.number) return undefined;
    wrongNumbers.set(notification.id, (wrongNumbers.get(notification.id) ?? 0) + 1);
    return {
      ok: false,
      reason: hasEnded(notification.id) ? 'refused' : 'not-verified',
      detail: 'wrong-number',
    };
  }

  function method<T extends Result | Refusal>(name: ScenarioCall): (argument: Argument) => Promise<T> {
    const replies = [script[name] ?? []].flat();
    let count = 0;
    return (argument) =>
      new Promise((settle, reject) => {
        const resolve = (result: Resolved = buildPass(name)) => settle(result as T);
        // The app's own check never reaches the server, which sees the number with the answer.
        const refusal = name === 'authorize' || name === 'checkAnswer' ? undefined : checkNumber(argument);
        const reply = refusal ?? replies[Math.min(count++, replies.length - 1)];
        calls.push({ ...argument, name, resolve, reject });
        if (reply instanceof Error) reject(reply);
        else if (reply !== 'wait') resolve(reply);
      });
  }

  const getNotifications = async () => {
    const { notifications = [], serverTime } = script;
    const pending =
      wrongNumbers.size === 0
        ? notifications
        : notifications.filter((item) => !hasEnded(toRecord(item).notification_uuid));
    return {
      notifications: pending,
      serverTime: typeof serverTime === 'function' ? serverTime() : serverTime,
    };
  };

  return {
    calls,
    adapters: {
      server: {
        getNotifications,
        submit: method('submit'),
        ...('checkAnswer' in script && { checkAnswer: method('checkAnswer') }),
      },
      password: { verify: method('verify') },
      custom: { authorize: method('authorize') },
      device: { authenticate: method('authenticate') },
      selfie: { capture: method('capture'), validate: method('validate') },
    },
  };
}

/** The proof names the call that gave it, so that a test can tell which authenticator stood behind an answer. */
function buildPass(name: ScenarioCall): Resolved {
  if (name === 'capture') return { ok: true, selfie: 'scripted-selfie' };
  return name === 'submit' || name === 'checkAnswer'
    ? { ok: true }
    : { ok: true, proof: `scripted-proof-of-${name}` };
}
