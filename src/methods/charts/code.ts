import { assertEvent, assign, fromPromise, setup } from 'xstate';
import { maxTimerMs } from '../../engine/options.js';
import { canRetry, getRefusal, passed } from '../../machines/parts/guards-and-actions.js';
import type { ChartReply } from '../../machines/parts/reply.js';
import type { Sealed } from '../sealed.js';
import type { SendReply, StepGateway } from '../step-gateway.js';
import {
  createStepActions,
  createStepContext,
  delays,
  endings,
  exhausted,
  hasNoAttemptsLeft,
  output,
  refused,
  type StepContext,
  type StepEvent,
  type StepTypes,
  timedOut,
} from './parts.js';

export interface CodeContext extends StepContext {
  readonly isSent: boolean;
  readonly canResend: boolean;
  readonly resendAfterMs: number;
}

const defaultResendAfterMs = 30_000;

type CodeArgs = { readonly context: CodeContext; readonly event: StepEvent };

/** The person can still type the earlier code, unless the refusal is about more than this one send. */
function hasEarlierCode(args: CodeArgs): boolean {
  const { reason, detail } = getRefusal(args);
  const isTemporary = reason === 'adapter-error' || detail === 'rate-limited' || detail === 'unavailable';
  return args.context.isSent && isTemporary;
}

function recordSend(args: CodeArgs): Partial<CodeContext> {
  const { context, event } = args;
  const reply = (('output' in event && event.output) || getRefusal(args)) as SendReply;
  return {
    isSent: !reply.ok || reply.isSent,
    canResend: false,
    retry: false,
    resendAfterMs: (reply.ok ? reply.resendAfterMs : reply.retryAfterMs) ?? defaultResendAfterMs,
    attemptsLeft: reply.attemptsLeft ?? context.attemptsLeft,
  };
}

const askForEarlierCode = { guard: 'hasEarlierCode', target: 'asking', actions: 'recordSend' } as const;

export const codeChart = setup({
  types: {} as StepTypes<CodeContext>,
  actors: {
    sendCode: fromPromise<SendReply, { gateway: StepGateway }>(({ input }) => input.gateway.sendCode()),
    verifyCode: fromPromise<ChartReply, { gateway: StepGateway; answer: Sealed<string> }>(({ input }) =>
      input.gateway.verifyCode(input.answer),
    ),
  },
  guards: {
    hasNoAttemptsLeft,
    canSend: ({ context }) => context.canSend,
    canResend: ({ context }) => context.canResend,
    canAsk: passed,
    hasEarlierCode,
    codeAccepted: passed,
    canRetryCode: canRetry,
  },
  actions: {
    ...createStepActions<CodeContext>(),
    recordSend: assign(recordSend),
    offerResend: assign({ canResend: ({ context }) => context.isSent }),
  },
  delays: { ...delays, resendDelay: ({ context }) => Math.min(context.resendAfterMs, maxTimerMs) },
}).createMachine({
  id: 'code',
  description: 'A PIN or a one-time code, asked again while attempts remain',
  context: (args) => ({
    ...createStepContext(args),
    isSent: false,
    canResend: false,
    resendAfterMs: defaultResendAfterMs,
  }),
  output,
  initial: 'starting',
  states: {
    starting: { always: [exhausted, { guard: 'canSend', target: 'sendingCode' }, { target: 'asking' }] },

    sendingCode: {
      id: 'sendingCode',
      description: 'The adapter sends a code, if the method has one to send',
      invoke: {
        id: 'send',
        src: 'sendCode',
        input: ({ context }) => ({ gateway: context.gateway }),
        onDone: [{ guard: 'canAsk', target: 'asking', actions: 'recordSend' }, askForEarlierCode, refused],
        onError: [askForEarlierCode, { target: 'failed' }],
      },
      after: { networkTimeout: [askForEarlierCode, timedOut] },
    },

    asking: {
      initial: 'codePrompt',
      after: { resendDelay: { actions: 'offerResend' } },
      states: {
        codePrompt: {
          description: 'Waits for the person to type',
          meta: { question: 'code' },
          always: exhausted,
          on: { answer: 'verifyingCode', resendCode: { guard: 'canResend', target: '#sendingCode' } },
        },

        verifyingCode: {
          description: 'The adapter checks it',
          tags: 'guessSent',
          invoke: {
            id: 'verify',
            src: 'verifyCode',
            input: ({ context, event }) => {
              assertEvent(event, 'answer');
              return { gateway: context.gateway, answer: event.answer };
            },
            onDone: [
              { guard: 'codeAccepted', target: '#passed' },
              { guard: 'canRetryCode', target: 'codePrompt', actions: 'countAttempt' },
              { ...refused, actions: ['countAttempt', 'failAsRefused'] },
            ],
            onError: '#failed',
          },
          after: { networkTimeout: timedOut },
        },
      },
    },

    ...endings,
  },
});
