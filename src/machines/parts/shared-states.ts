import { withGateway } from './actors.js';

// The transitions and states that the charts share.
// `meta.call` marks a state that an app's call leads to; `meta.callback` one where the engine calls the app.

/** The first choice wherever a tap fails, if an earlier tap sent the same answer and got no reply. */
export const checkAnswerFirst = { guard: 'mustCheckAnswer', target: '#checkingAnswer' } as const;

export const unlessItCannotStart = [
  { ...checkAnswerFirst, guard: 'cannotSendAgain' },
  { guard: 'hasLeftList', target: '#checkingRequest', actions: 'endAtObstacle' },
  {
    guard: 'cannotStart',
    description: 'Answered, expired, out of attempts or without an adapter',
    target: 'onUpdateNotification',
    actions: 'endAtObstacle',
  },
] as const;

export const timedOut = [
  checkAnswerFirst,
  { target: 'onUpdateNotification', actions: 'endAsTimeout' },
] as const;
export const adapterFailed = [
  checkAnswerFirst,
  { target: 'onUpdateNotification', actions: 'endAsAdapterError' },
] as const;
export const refused = { target: 'onUpdateNotification', actions: 'endAsRefused' } as const;

/** What can end an attempt from any state, until sending begins. */
export const interruptions = {
  cancel: { target: '.onUpdateNotification', actions: 'endAsCancelled' },
  expire: [checkAnswerFirst, { target: '.onUpdateNotification', actions: 'endAsExpired' }],
  dispose: { target: '.onUpdateNotification', actions: 'endAsDisposed' },
} as const;

export const tapped = {
  description: 'The person tapped a button',
  meta: { call: 'updateNotification' },
  entry: 'start',
} as const;

const unconfirmed = { target: '#onUpdateNotification', actions: 'endAsUnconfirmed' } as const;
const submitted = { guard: 'recorded', target: '#onUpdateNotification', actions: 'endAsSubmitted' } as const;
const refusedByServer = { target: '#onUpdateNotification', actions: 'endAsRefused' } as const;
const noReply = [{ guard: 'canResend', target: 'backingOff' }, unconfirmed] as const;
const tooLate = { description: 'Too late: the answer may be recorded' } as const;

export const submitting = {
  description: 'Sends the answer, up to three times under one idempotency key',
  initial: 'sending',
  on: { cancel: tooLate, expire: tooLate, dispose: unconfirmed },
  states: {
    sending: {
      entry: 'countSend',
      invoke: {
        id: 'submit',
        src: 'submitAnswer',
        input: withGateway,
        onDone: [
          submitted,
          { guard: 'mayBeOurOwnAnswer', ...unconfirmed },
          { ...checkAnswerFirst, guard: 'mayBeOurEarlierAnswer' },
          refusedByServer,
        ],
        onError: noReply,
      },
      after: { networkTimeout: noReply },
    },
    backingOff: { after: { backOff: 'sending' } },

    checkingAnswer: {
      id: 'checkingAnswer',
      description: 'Asks whether an earlier tap, which got no reply, was recorded',
      invoke: {
        id: 'checkAnswer',
        src: 'checkAnswer',
        input: withGateway,
        onDone: [submitted, { guard: 'requestHasEnded', ...refusedByServer }, unconfirmed],
        onError: unconfirmed,
      },
      after: { networkTimeout: unconfirmed },
    },

    checkingRequest: {
      id: 'checkingRequest',
      description: 'Asks why the request has left the list; nothing is sent',
      invoke: {
        id: 'checkAnswer',
        src: 'checkAnswer',
        input: withGateway,
        onDone: { target: '#onUpdateNotification', actions: 'endAsUnlisted' },
        onError: '#onUpdateNotification',
      },
      on: { dispose: '#onUpdateNotification' },
      after: { networkTimeout: '#onUpdateNotification' },
    },
  },
} as const;

export const onUpdateNotification = {
  id: 'onUpdateNotification',
  type: 'final',
  description: 'The outcome, on success and failure alike',
  meta: { callback: 'onUpdateNotification' },
} as const;
