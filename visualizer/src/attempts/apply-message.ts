import type { ParsedReceiverEvent } from '@xstate/inspect';
import * as z from 'zod/mini';
import { chooseDropped } from '../engine.js';
import {
  chartSchema,
  isAttempt,
  maxSessionsOfEachKind,
  maxSteps,
  outcomeSchema,
  parentSchema,
  type Session,
  stepSchema,
  tapSchema,
} from './session.js';
import { listLeafPaths } from './state-path.js';

type Message = ParsedReceiverEvent & { at?: unknown; step?: unknown; status?: unknown };

function parseStep({ state, at, step }: Extract<Message, { state: unknown }>) {
  const { event, transitions: taken, context, value } = state;
  const [first, ...others] = listLeafPaths(value);
  const parallelStates = others.length > 0 ? others : undefined;
  return stepSchema.parse({ ...context, number: step, at, event, taken, state: first, parallelStates });
}

function startSession(message: Extract<Message, { type: 'service.register' }>): Session {
  return {
    id: z.string().check(z.maxLength(200)).parse(message.sessionId),
    ...tapSchema.safeParse(message.state.context).data,
    ...parentSchema.parse(message),
    chart: chartSchema.parse(message.machine.config),
    steps: [parseStep(message)],
    isRunning: true,
  };
}

function updateSession(session: Session, message: Message): Session {
  // An app that lost its connection registers its sessions again.
  if (message.type === 'service.register') return { ...session, isRunning: !session.outcome };
  if (message.type === 'service.stop') {
    const ending = isAttempt(session) ? undefined : outcomeSchema.safeParse(message).data;
    return { ...session, outcome: session.outcome ?? ending, isRunning: false };
  }
  if (message.type !== 'service.state') return session;
  const step = parseStep(message);
  if (step.number <= (session.steps.at(-1)?.number ?? -1)) return session;
  const steps = [...session.steps, step];
  const outcome = z.optional(outcomeSchema).parse(message.state.context.outcome);
  return {
    ...session,
    // Over the limit, the oldest step is dropped, except for the one that began the session.
    steps: steps.length > maxSteps ? steps.toSpliced(1, 1) : steps,
    outcome,
    isRunning: !outcome,
  };
}

function addSession(sessions: readonly Session[], added: Session): Session[] {
  const peers = sessions
    .filter((session) => isAttempt(session) === isAttempt(added))
    .map(({ id, chart, isRunning }) => ({
      id,
      chartId: isAttempt(added) ? undefined : chart.id,
      hasEnded: !isRunning,
    }));
  const dropped = peers.length >= maxSessionsOfEachKind ? chooseDropped(peers) : undefined;
  return [...sessions.filter(({ id }) => id !== dropped?.id), added];
}

/** Returns the sessions, oldest first, with one more inspection message applied. A malformed one changes nothing. */
export function applyMessage(sessions: readonly Session[], message: ParsedReceiverEvent): readonly Session[] {
  try {
    const existing = sessions.find(({ id }) => id === message.sessionId);
    if (existing) return sessions.with(sessions.indexOf(existing), updateSession(existing, message));
    return message.type === 'service.register' ? addSession(sessions, startSession(message)) : sessions;
  } catch {
    return sessions;
  }
}
