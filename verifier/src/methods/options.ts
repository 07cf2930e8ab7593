import * as z from 'zod';
import { type Action, builtInSteps, describe, isMethodName } from '../engine.js';
import type { LockoutOptions } from '../locks/lockout.js';
import type { Awaitable, UserCall } from '../runtime/hooks.js';
import { amount, hook, minute, second } from '../runtime/option-fields.js';

/** What the hooks of a code method get. */
export interface CodeCall extends UserCall {
  /** The name of this code method. `action.method` is the button's, which may contain it as a step. */
  readonly method: string;
  readonly notificationId: string;
  /** The button that the person tapped. */
  readonly action: Action;
}

/** A method that asks for a PIN or a one-time code. By default, 3 wrong codes in a row lock it for 15 minutes. */
export interface CodeMethodOptions extends LockoutOptions {
  /**
   * Only `true` passes. `unavailable` (not checked) costs no attempt, and a throw costs one. No result in time costs
   * none, unless it turns out to be a no.
   */
  readonly verify: (call: CodeCall & { readonly code: string }) => Awaitable<boolean | 'unavailable'>;
  /** Makes a one-time code and sends it. A throw counts as a send, because the message may have left. */
  readonly send?: ((call: CodeCall) => Awaitable<unknown>) | undefined;
  /** The shortest time between two sends to one user. Default 30,000. */
  readonly resendAfterMs?: number | undefined;
  /** This many sends without a right code stop the sending for `lockMs`. Default 5. */
  readonly maxSends?: number | undefined;
}

/** A method that a level-2 button can name. A step is `password`, `device`, `selfie` or another method's name. */
export type MethodOptions =
  CodeMethodOptions | { readonly allOf: readonly string[] } | { readonly anyOf: readonly string[] };

const steps = z.array(z.string()).min(1, 'expected at least one step');

export const methodSchemas = {
  allOf: z.strictObject({ allOf: steps }),
  anyOf: z.strictObject({ anyOf: steps }),
  verify: z.strictObject({
    verify: hook<CodeMethodOptions['verify']>(),
    send: hook<CodeMethodOptions['send']>().optional(),
    attempts: amount.default(3),
    lockMs: amount.default(15 * minute),
    resendAfterMs: amount.default(30 * second),
    maxSends: amount.default(5),
  }),
};

export type CodeSettings = z.output<typeof methodSchemas.verify>;
type Definition = z.output<(typeof methodSchemas)[keyof typeof methodSchemas]>;
export type MethodSettings = ReadonlyMap<string, Definition>;

const nameRule = `expected a name of up to 40 letters, digits, - and _ that begins with a letter, and is not built in`;

/** The kind is chosen first, because a union's error would not say what is wrong. */
function parseDefinition(given: unknown) {
  const key = (['allOf', 'anyOf'] as const).find((name) => name in Object(given)) ?? 'verify';
  return methodSchemas[key].safeParse(given);
}

/** `z.record` is not used, because it would drop a method named `__proto__` without a word. */
export const methodsSchema = z
  .custom<Readonly<Record<string, MethodOptions>>>(
    (value) => Object.prototype.toString.call(value) === '[object Object]',
    'expected a plain object, with a method under each name',
  )
  .transform((given, context): MethodSettings => {
    const methods = new Map<string, Definition>();
    for (const [name, definition] of Object.entries(given)) {
      const { data, error } = parseDefinition(definition);
      const issues = isMethodName(name) ? (error?.issues ?? []) : [{ path: [], message: nameRule }];
      for (const { path, message } of issues)
        context.addIssue({ code: 'custom', path: [name, ...path], message, continue: false });
      if (data) methods.set(name, data);
    }
    return methods;
  })
  .prefault({});

export function listOwnSteps(definition: Definition | undefined): readonly string[] {
  if (!definition || 'verify' in definition) return [];
  return 'allOf' in definition ? definition.allOf : definition.anyOf;
}

/** Returns a chain of steps that leads from the chain's first method back to it. */
function findCircle(methods: MethodSettings, chain: readonly string[]): readonly string[] | undefined {
  for (const step of listOwnSteps(methods.get(chain.at(-1) as string))) {
    if (step === chain[0]) return [...chain, step];
    const circle = chain.includes(step) ? undefined : findCircle(methods, [...chain, step]);
    if (circle) return circle;
  }
  return undefined;
}

/** The options on which the built-in steps depend. A device's key needs none. */
interface StepSettings {
  readonly methods: MethodSettings;
  readonly verifyPassword?: unknown;
  readonly selfie?: unknown;
  readonly livenessSessions?: unknown;
}

function findStepFault(settings: StepSettings, step: string): string | undefined {
  if (step === 'password' && !settings.verifyPassword) return 'the step "password" needs verifyPassword';
  if (step === 'selfie' && !settings.selfie && !settings.livenessSessions)
    return 'the step "selfie" needs the option selfie or livenessSessions';
  const known = [...builtInSteps, ...settings.methods.keys()];
  return known.includes(step) ? undefined : `found the step ${describe(step)}; expected ${known.join(', ')}`;
}

/** Refuses a method that nobody could ever pass. */
export function checkMethodSteps(settings: StepSettings, context: z.RefinementCtx): void {
  for (const [name, definition] of settings.methods) {
    const circle = findCircle(settings.methods, [name]);
    const faults = listOwnSteps(definition).map((step) => findStepFault(settings, step));
    for (const message of [...faults, circle && `it is circular: ${circle.join(' > ')}`])
      if (message) context.addIssue({ code: 'custom', path: ['methods', name], message });
  }
}
