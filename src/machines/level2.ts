import { setup } from 'xstate';
import { authorize, checkAnswer, submitAnswer } from './parts/actors.js';
import { actions, createContextFactory, delays, guards, output, passed } from './parts/guards-and-actions.js';
import {
  adapterFailed,
  checkAnswerFirst,
  interruptions,
  onUpdateNotification,
  refused,
  submitting,
  tapped,
  timedOut,
  unlessItCannotStart,
} from './parts/shared-states.js';
import type { ChartTypes } from './parts/types.js';

export const level2 = setup({
  types: {} as ChartTypes,
  actors: { authorize, submitAnswer, checkAnswer },
  guards: { ...guards, hasCustomCheck: ({ context }) => context.hasCustomCheck, authorized: passed },
  actions,
  delays,
}).createMachine({
  id: 'level2',
  description: "The app's own check, if it has one",
  context: createContextFactory(2),
  output,
  entry: 'closeGatewayAtEnd',
  on: interruptions,
  initial: 'updateNotification',
  states: {
    updateNotification: {
      ...tapped,
      on: {
        start: [
          ...unlessItCannotStart,
          { guard: 'hasCustomCheck', target: 'customCheck' },
          { target: 'submitting' },
        ],
      },
    },

    customCheck: {
      description: "The button's method decides, or else the custom adapter",
      invoke: {
        id: 'authorize',
        src: 'authorize',
        input: ({ context: { gateway, method } }) => ({ gateway, method }),
        onDone: [{ guard: 'authorized', target: 'submitting' }, checkAnswerFirst, refused],
        onError: adapterFailed,
      },
      after: { promptTimeout: timedOut },
    },

    submitting,
    onUpdateNotification,
  },
});
