import type { AdapterCall, Result } from 'stepup-engine';
import { type AnswerEvent, defineMethod, type MethodInput, reveal } from 'stepup-engine/methods';
import { assign, fromPromise, setup } from 'xstate';

type CheckResponse = (response: string, call: AdapterCall) => Promise<Result>;

export const createCardMethod = (checkResponse: CheckResponse) =>
  defineMethod(
    setup({
      types: {} as { input: MethodInput; context: MethodInput & { result: Result }; events: AnswerEvent },
      actors: {
        check: fromPromise<Result, MethodInput & Pick<AnswerEvent, 'answer'>>(({ input }) =>
          checkResponse(reveal(input.answer), reveal(input.call)),
        ),
      },
      guards: { hasEightDigits: ({ event }) => /^\d{8}$/.test(reveal(event.answer)) },
    }).createMachine({
      id: 'card',
      context: ({ input }) => ({ call: input.call, result: { ok: false, reason: 'timeout' } }),
      output: ({ context }) => context.result,
      initial: 'asking',
      states: {
        asking: {
          meta: { question: 'response' },
          on: { answer: { guard: 'hasEightDigits', target: 'checking' } },
        },
        checking: {
          invoke: {
            src: 'check',
            input: ({ context, event }) => ({ call: context.call, answer: event.answer }),
            onDone: { target: 'done', actions: assign({ result: ({ event }) => event.output }) },
          },
          after: { 10000: 'done' },
        },
        done: { type: 'final' },
      },
    }),
  );
