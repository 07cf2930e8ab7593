import { setup } from 'xstate';
import { checkAnswer, submitAnswer } from './parts/actors.js';
import { actions, createContextFactory, delays, guards, output } from './parts/guards-and-actions.js';
import { onUpdateNotification, submitting, tapped, unlessItCannotStart } from './parts/shared-states.js';
import type { ChartTypes } from './parts/types.js';

export const level0 = setup({
  types: {} as ChartTypes,
  actors: { submitAnswer, checkAnswer },
  guards,
  actions,
  delays,
}).createMachine({
  id: 'level0',
  description: 'No proof: submit at once',
  context: createContextFactory(0),
  output,
  entry: 'closeGatewayAtEnd',
  initial: 'updateNotification',
  states: {
    updateNotification: { ...tapped, on: { start: [...unlessItCannotStart, { target: 'submitting' }] } },
    submitting,
    onUpdateNotification,
  },
});
