import { listChildren } from '../attempts/family.js';
import { describeEvent, describeResult, getCause, readActorId } from '../attempts/format.js';
import { isAttempt, isWatch, type Session, type Step } from '../attempts/session.js';
import { isWithin, listActivePaths } from '../attempts/state-path.js';
import {
  buildChart,
  type ChartState,
  flattenStates,
  getTransitionKey,
  type Transition,
} from '../chart/chart.js';

export const lanes = ['App', 'Engine', 'Adapters', 'Server'] as const;

export type Lane = (typeof lanes)[number];

/** One arrow of the sequence view. One from the engine to itself is a timer or another event of its own. */
export interface Message {
  readonly from: Lane;
  readonly to: Lane;
  /** An `abandoned` call is one that the chart stopped waiting for. */
  readonly kind: 'event' | 'call' | 'reply' | 'pass' | 'refusal' | 'abandoned';
  readonly text: string;
  readonly at: number;
  /** How long the call took, or how long the app took to answer. */
  readonly durationMs?: number | undefined;
  /** The number of the step, in the session that is shown, during which the message was sent. */
  readonly step: number;
}

interface Call {
  readonly state: ChartState;
  readonly id: string;
  readonly name: string;
  readonly lane: Lane;
  readonly at: number;
  /** If the actor is a chart: its messages that are still to be placed. They stand in for the call. */
  readonly childMessages: Message[] | undefined;
}

const abandoned = { kind: 'abandoned', text: 'no longer awaited' } as const;

const isRaisedByEngine = (type: string) => /^(xstate\.|done\.|error\.)/.test(type) || type === 'expire';

/** Tells who said what to whom in a session and in the charts that it invokes. */
export function buildSequence(session: Session, sessions: readonly Session[], isChild = false): Message[] {
  const states = flattenStates(buildChart(session.chart));
  const others = sessions.filter((other) => other !== session);
  const children = listChildren(others, session);
  const messages: Message[] = [];
  let calls: Call[] = [];
  let active: ChartState[] = [];
  let lastStep = 0;

  const transitions = new Map(
    states.flatMap((state) => state.transitions.map((one) => [one.key, one] as const)),
  );
  const listTaken = ({ taken }: Step) => taken.flatMap((one) => transitions.get(getTransitionKey(one)) ?? []);

  function add(message: Omit<Message, 'step'>): void {
    const previous = messages.at(-1);
    const answersPrompt = message.from === 'App' && previous?.to === 'App';
    const durationMs = answersPrompt ? message.at - previous.at : message.durationMs;
    messages.push({ ...message, durationMs, step: lastStep });
  }

  function addChildMessages({ childMessages = [] }: Call, before: number): void {
    while (childMessages[0] && childMessages[0].at < before) add(childMessages.shift() as Message);
  }

  function addEvent(step: Step): void {
    const { event, at } = step;
    const text = describeEvent(step, session);
    if (event.type === 'xstate.init') {
      if (!isChild)
        add({
          from: 'App',
          to: 'Engine',
          kind: 'event',
          text: isAttempt(session) ? 'updateNotification' : text,
          at,
        });
    } else if (
      !(isAttempt(session) && event.type === 'start') &&
      !(isChild && event.type === 'xstate.stop')
    ) {
      add({ from: isRaisedByEngine(event.type) ? 'Engine' : 'App', to: 'Engine', kind: 'event', text, at });
    }
  }

  function endCall(call: Call, step: Step, hasReply: boolean): void {
    const { event, at } = step;
    calls = calls.filter((other) => other !== call);
    addChildMessages(call, Number.POSITIVE_INFINITY);
    if (call.childMessages) return;
    const { kind, text } = hasReply ? describeReply(event, listTaken(step)[0]) : abandoned;
    add({ from: call.lane, to: 'Engine', kind, text, at, durationMs: at - call.at });
  }

  function startCall(state: ChartState, { id, name }: ChartState['invokes'][number], at: number): void {
    const index = children.findIndex(({ invokedBy }) => invokedBy?.state === state.id && invokedBy.id === id);
    const [child] = index < 0 ? [] : children.splice(index, 1);
    const isServer = isWatch(session) || (isAttempt(session) && isWithin(state.path, 'submitting'));
    const lane = isServer ? 'Server' : 'Adapters';
    calls.push({ state, id, name, lane, at, childMessages: child && buildSequence(child, others, true) });
    if (!child) add({ from: 'Engine', to: lane, kind: 'call', text: name, at });
  }

  for (const step of session.steps) {
    const { at } = step;
    const answered = calls.find(({ id }) => id === readActorId(step.event.type));
    for (const call of calls) addChildMessages(call, call === answered ? Number.POSITIVE_INFINITY : at);
    lastStep = step.number;
    if (answered) endCall(answered, step, true);
    else addEvent(step);

    const hasEnded = step === session.steps.at(-1) && session.outcome !== undefined;
    const paths = listActivePaths(step);
    const next = states.filter((state) => paths.some((path) => isWithin(path, state.path)));
    const entered = next.filter(
      (state) =>
        !active.includes(state) ||
        (state === answered?.state && listTaken(step).some(({ targets }) => targets.includes(state.id))),
    );
    for (const call of calls) if (hasEnded || !next.includes(call.state)) endCall(call, step, false);
    for (const state of entered) {
      const { role } = state;
      if (role && role.kind !== 'call' && !(hasEnded && isAttempt(session)))
        add({
          from: 'Engine',
          to: 'App',
          kind: 'event',
          text: role.kind === 'question' ? `asks ${role.name}` : role.name,
          at,
        });
      for (const invoke of state.invokes) startCall(state, invoke, at);
    }
    if (hasEnded && isAttempt(session)) {
      const text = [session.outcome?.status, getCause(session)].filter(Boolean).join(': ');
      add({
        from: 'Engine',
        to: 'App',
        kind: session.outcome?.status === 'submitted' ? 'pass' : 'refusal',
        text,
        at,
      });
    }
    active = next;
  }
  for (const call of calls) addChildMessages(call, Number.POSITIVE_INFINITY);
  return messages;
}

/** A foreign chart's results are not sent, so the guard that took one is all that tells what it was. */
function describeReply(event: Step['event'], taken: Transition | undefined): Pick<Message, 'kind' | 'text'> {
  const text = describeResult(event);
  if (event.type.startsWith('error.') || event.data?.ok === false) return { kind: 'refusal', text };
  if (event.data?.ok) return { kind: 'pass', text };
  return { kind: 'reply', text: taken?.guard ? `${text} [${taken.guard}]` : text };
}
