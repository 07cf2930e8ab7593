import { describe, toRecord } from '../engine.js';
import { proofPurpose } from '../locks/lockout.js';
import { Refusal } from '../runtime/refusals.js';
import type { Store } from '../storage/store.js';
import { type Binding, ticketKind } from '../storage/tickets.js';
import type { Proof } from './evidence.js';
import type { MethodRule, TapDependencies, UncheckedTap } from './tap.js';

/** The proof of one step of a method. */
interface StepProof extends Proof {
  readonly step: string;
  readonly passedAt: number;
}

export type PassedStep = StepProof & { readonly token: string };

/** It is the kind of every proof, so whatever voids proofs voids these, on an instance of any release. */
const stepTickets = ticketKind<StepProof>(proofPurpose);

/** As long as the engine gives a whole method. */
const methodLifetimeMs = 300_000;

/** A released instance looks a proof up without the method, so it cannot take one step for the whole. */
const bindToMethod = ({ binding, action }: UncheckedTap): Binding => ({ ...binding, method: action.method });

/** Refuses where the method has left the options since the request was stored. */
export function requireMethodRule({ methodRules }: TapDependencies, { action }: UncheckedTap): MethodRule {
  const rule = methodRules.get(action.method ?? '');
  if (rule) return rule;
  const message = `This server has no method ${describe(action.method)}.`;
  throw new Refusal('unsupported', message, { detail: 'unknown-method' });
}

/** A step's proof also outlasts the other steps, where the method may need any. */
export function buildStepProof(deps: TapDependencies, tap: UncheckedTap, proof: Proof, step: string) {
  const isEnough = requireMethodRule(deps, tap).isSatisfiedBy([step]);
  const data: StepProof = { ...proof, step, passedAt: Date.now() };
  const expiresAt = data.passedAt + deps.proofLifetimeMs + (isEnough ? 0 : methodLifetimeMs);
  return { binding: bindToMethod(tap), data, expiresAt };
}

/**
 * Resolves the steps that an answer proves, oldest first, if they satisfy its method. `proof` is a ticket or an object
 * of tickets. That object's keys are the app's word, so only the step that each ticket names itself counts.
 */
export async function findPassedSteps(deps: TapDependencies, tap: UncheckedTap, proof: unknown) {
  const rule = requireMethodRule(deps, tap);
  const tokens = typeof proof === 'string' ? [proof] : Object.values(toRecord(proof));
  if (tokens.length > rule.steps.size) return undefined;
  const [{ tickets }, binding] = [tap.store, bindToMethod(tap)];
  const passed = new Map<string, PassedStep>();
  for (const token of tokens.filter((value) => typeof value === 'string')) {
    const ticket = await tickets.read(stepTickets, binding, token);
    // A slower copy of this request may have read the ticket just before it expired. Deleting it stops that copy too.
    if (!ticket) await tickets.take(stepTickets, binding, token, 0);
    else if (rule.steps.has(ticket.step)) passed.set(ticket.step, { ...ticket, token });
  }
  if (!rule.isSatisfiedBy([...passed.keys()])) return undefined;
  return [...passed.values()].sort((a, b) => a.passedAt - b.passedAt);
}

/** Uses the tickets up, in the answer's transaction. Resolves false where one was voided after it was read. */
export async function takeStepProofs(transaction: Store, tap: UncheckedTap, steps: readonly PassedStep[]) {
  for (const { token } of steps)
    if (!(await transaction.tickets.take(stepTickets, bindToMethod(tap), token, 0))) return false;
  return true;
}
