import { withGateway } from './actors.js';

// The transitions and states that the charts share.
// `meta.call` marks a state that an app's call leads to; `meta.callback` one where the engine calls the app.

export const unlessItCannotStart = {
  guard: 'cannotStart',
  description: 'Answered, expired, out of attempts or without an adapter',
  target: 'onUpdateNotification',
  actions: 'endAtObstacle',
} as const;

export const timedOut = { target: 'onUpdateNotification', actions: 'endAsTimeout' } as const;
export const adapterFailed = { target: 'onUpdateNotification', actions: 'endAsAdapterError' } as const;
export const refused = { target: 'onUpdateNotification', actions: 'endAsRefused' } as const;

/** What can end an attempt from any state, until sending begins. */
export const interruptions = {
  cancel: { target: '.onUpdateNotification', actions: 'endAsCancelled' },
  expire: { target: '.onUpdateNotification', actions: 'endAsExpired' },
  dispose: { target: '.onUpdateNotification', actions: 'endAsDisposed' },
} as const;

export const tapped = {
  description: 'The person tapped a button',
  meta: { call: 'updateNotification' },
  entry: 'start',
} as const;

const unconfirmed = { target: '#onUpdateNotification', actions: 'endAsUnconfirmed' } as const;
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
          { guard: 'recorded', target: '#onUpdateNotification', actions: 'endAsSubmitted' },
          { guard: 'mayBeOurOwnAnswer', ...unconfirmed },
          { target: '#onUpdateNotification', actions: 'endAsRefused' },
        ],
        onError: noReply,
      },
      after: { networkTimeout: noReply },
    },
    backingOff: { after: { backOff: 'sending' } },
  },
} as const;

export const onUpdateNotification = {
  id: 'onUpdateNotification',
  type: 'final',
  description: 'The outcome, on success and failure alike',
  meta: { callback: 'onUpdateNotification' },
} as const;
