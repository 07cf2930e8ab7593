import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { formatDuration } from '../attempts/format.js';
import type { Session } from '../attempts/session.js';
import { buildSequence, type Lane, lanes, type Message } from '../sequence/build-sequence.js';

interface Props {
  readonly session: Session;
  readonly sessions: readonly Session[];
  readonly chosen: number | undefined;
  onChoose(step: number | undefined): void;
}

/** Lists, for each message, the lanes that have a call to answer once that message has been sent. */
function listBusyLanes(messages: readonly Message[]): Lane[][] {
  const open: Lane[] = [];
  return messages.map(({ from, to, kind }) => {
    if (kind === 'call') open.push(to);
    else if (open.includes(from)) open.splice(open.indexOf(from), 1);
    return [...open];
  });
}

/** Each word is a box, so that a name breaks at its capitals only when it is too long for a line of its own. */
function Words({ text }: { readonly text: string }) {
  const parts = text
    .slice(0, 200)
    .replace(/\B[A-Z](?=[a-z])/g, '\u200b$&')
    .split(/( )/);
  return (
    <bdi title={text}>
      {parts.map((part, index) =>
        part === ' ' ? (
          part
        ) : (
          <span key={index} class="word">
            {part}
          </span>
        ),
      )}
    </bdi>
  );
}

/** Shows a session as messages between the app, the engine, the adapters and the server, with their times. */
export function SequenceView({ session, sessions, chosen, onChoose }: Props) {
  const messages = useMemo(() => buildSequence(session, sessions), [session, sessions]);
  const busyLanes = listBusyLanes(messages);
  const start = session.steps[0]?.at ?? 0;
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    if (list.current && session.isRunning && chosen === undefined)
      list.current.scrollTop = list.current.scrollHeight;
  }, [messages.length]);

  return (
    <section class="sequence" aria-label="Sequence">
      <ol class="scroll" ref={list} aria-label="Messages">
        <li class="lanes" aria-hidden="true">
          <span />
          {lanes.map((lane) => (
            <span key={lane}>
              <b>{lane}</b>
            </span>
          ))}
        </li>
        {messages.map(({ from, to, kind, text, at, durationMs, step }, index) => {
          const [first, last] = [lanes.indexOf(from), lanes.indexOf(to)];
          const direction = first === last ? 'self' : first < last ? 'right' : 'left';
          // The first column has the time. Each lane has two more, and its line runs between them.
          const gridColumn = `${2 * Math.min(first, last) + 3} / ${2 * Math.max(first, last, first === last ? first + 1 : 0) + 3}`;
          return (
            <li key={`${step} ${index}`}>
              <button
                type="button"
                aria-current={step === chosen ? 'step' : undefined}
                onClick={() => onChoose(step === chosen ? undefined : step)}
              >
                <span class="stay">{formatDuration(at - start)}</span>
                {lanes.map((lane, column) => (
                  <span
                    key={lane}
                    class="lifeline"
                    style={{ gridColumn: 2 * column + 3 }}
                    data-was-busy={busyLanes[index - 1]?.includes(lane) ? '' : undefined}
                    data-is-busy={busyLanes[index]?.includes(lane) ? '' : undefined}
                  />
                ))}
                <span
                  class="message"
                  data-kind={kind}
                  data-direction={direction}
                  data-span={Math.abs(first - last)}
                  style={{ gridColumn }}
                >
                  <span class="visually-hidden">{` ${from} to ${to}: `}</span>
                  <Words text={text} />{' '}
                  {durationMs !== undefined && <span class="duration">{formatDuration(durationMs)}</span>}
                </span>
              </button>
            </li>
          );
        })}
      </ol>
    </section>
  );
}
