import type { ParsedReceiverEvent } from '@xstate/inspect';
import * as z from 'zod/mini';
import {
  type Attempt,
  chartSchema,
  maxAttempts,
  maxSteps,
  outcomeSchema,
  stepSchema,
  tapSchema,
} from './attempt.js';

type StateMessage = Extract<ParsedReceiverEvent, { state: unknown }> & { at?: unknown; step?: unknown };

function parseStep({ state, at, step }: StateMessage) {
  const { event, transitions: taken, context } = state;
  return stepSchema.parse({ ...context, number: step, at, event, taken, state: state.toStrings().at(-1) });
}

function startAttempt(message: Extract<StateMessage, { type: 'service.register' }>): Attempt {
  return {
    id: z.string().check(z.maxLength(200)).parse(message.sessionId),
    ...tapSchema.parse(message.state.context),
    chart: chartSchema.parse(message.machine.config),
    steps: [parseStep(message)],
    isRunning: true,
  };
}

function updateAttempt(attempt: Attempt, message: ParsedReceiverEvent): Attempt {
  // An app that lost its connection registers its attempts again.
  if (message.type === 'service.register') return { ...attempt, isRunning: !attempt.outcome };
  if (message.type === 'service.stop') return { ...attempt, isRunning: false };
  if (message.type !== 'service.state') return attempt;
  const step = parseStep(message);
  if (step.number <= (attempt.steps.at(-1)?.number ?? -1)) return attempt;
  const steps = [...attempt.steps, step];
  const outcome = z.optional(outcomeSchema).parse(message.state.context.outcome);
  return {
    ...attempt,
    // Over the limit, the oldest step is dropped, except for the tap that began the attempt.
    steps: steps.length > maxSteps ? steps.toSpliced(1, 1) : steps,
    outcome,
    isRunning: !outcome,
  };
}

/**
 * Returns the attempts, oldest first, with one more inspection message applied. A message that is not about a
 * step-up changes nothing.
 */
export function applyMessage(attempts: readonly Attempt[], message: ParsedReceiverEvent): readonly Attempt[] {
  try {
    const existing = attempts.find(({ id }) => id === message.sessionId);
    if (existing) return attempts.with(attempts.indexOf(existing), updateAttempt(existing, message));
    return message.type === 'service.register'
      ? [...attempts, startAttempt(message)].slice(-maxAttempts)
      : attempts;
  } catch {
    return attempts;
  }
}
