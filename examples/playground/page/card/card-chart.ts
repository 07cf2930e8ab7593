import type { AdapterCall, CodeAdapter, Result } from 'stepup-engine';
import { type AnswerEvent, type MethodInput, reveal, type Sealed } from 'stepup-engine/methods';
import { assertEvent, assign, fromPromise, setup } from 'xstate';

/** What the screen needs to draw the chart's question. */
export interface CardPrompt {
  readonly challenge: string;
  /** It is present once a response has been wrong. */
  readonly attemptsLeft?: number | undefined;
}

interface Dependencies {
  readonly fetchChallenge: (call: AdapterCall) => Promise<string>;
  readonly verify: CodeAdapter['verify'];
  readonly show: (prompt: CardPrompt) => void;
}

interface Context extends MethodInput {
  readonly challenge: string;
  readonly result: Result;
}

/** A method of the app's own: the bank gives a challenge, and the person types their card reader's response to it. */
export const createCardChart = ({ fetchChallenge, verify, show }: Dependencies) =>
  setup({
    types: {} as { input: MethodInput; context: Context; events: AnswerEvent; output: Result },
    actors: {
      fetchChallenge: fromPromise<string, MethodInput>(({ input }) => fetchChallenge(reveal(input.call))),
      verifyResponse: fromPromise<Result, MethodInput & { answer: Sealed<string> }>(({ input }) =>
        verify({ ...reveal(input.call), code: reveal(input.answer) }),
      ),
    },
    guards: {
      hasSixDigits: ({ event }) => /^\d{6}$/.test(reveal(event.answer)),
      accepted: ({ context }) => context.result.ok,
      canRetry: ({ context: { result } }) =>
        !result.ok && result.reason === 'wrong-password' && Boolean(result.attemptsLeft),
    },
    actions: {
      showChallenge: ({ context: { challenge, result } }) =>
        show({ challenge, attemptsLeft: result.ok ? undefined : result.attemptsLeft }),
    },
  }).createMachine({
    id: 'cardReader',
    context: ({ input }) => ({ ...input, challenge: '', result: { ok: false, reason: 'not-verified' } }),
    output: ({ context }) => context.result,
    initial: 'fetchingChallenge',
    // An actor that throws ends the chart, and the engine then fails the attempt.
    states: {
      fetchingChallenge: {
        description: 'The bank makes one for this request',
        invoke: {
          src: 'fetchChallenge',
          input: ({ context }) => ({ call: context.call }),
          onDone: { target: 'awaitingResponse', actions: assign({ challenge: ({ event }) => event.output }) },
        },
      },
      awaitingResponse: {
        description: 'The person uses the reader',
        meta: { question: 'card' },
        entry: 'showChallenge',
        on: { answer: { guard: 'hasSixDigits', target: 'verifyingResponse' } },
      },
      verifyingResponse: {
        description: 'The verifier asks the bank',
        invoke: {
          src: 'verifyResponse',
          input: ({ context, event }) => {
            assertEvent(event, 'answer');
            return { call: context.call, answer: event.answer };
          },
          onDone: { target: 'judged', actions: assign({ result: ({ event }) => event.output }) },
        },
      },
      judged: {
        always: [
          { guard: 'accepted', target: 'passed' },
          { guard: 'canRetry', target: 'fetchingChallenge' },
          { target: 'refused' },
        ],
      },
      passed: { type: 'final' },
      refused: { type: 'final' },
    },
  });
