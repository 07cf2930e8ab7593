import { createStepUp, StepUpError } from 'stepup-engine';
import { createManualClock, createScriptedAdapters } from 'stepup-engine/testing';
import { everyLevel, settle } from '../support/engine.js';

export const unauthenticated = new StepUpError('invalid-reply', '401', { detail: 'unauthenticated' });

/** An engine whose server can change its list, fail, reply late, and (with `canWait`) hold a wait until the test ends it. */
export function rig({ canWait = false, checkAnswer = undefined, script = {}, options = {} } = {}) {
  const clock = createManualClock();
  const { adapters, calls } = createScriptedAdapters(script);
  const server = { items: [everyLevel()], version: 1, failure: undefined, lists: [], marks: [], waits: [] };
  const stepUp = createStepUp({
    ...adapters,
    ...options,
    clock,
    server: {
      submit: adapters.server.submit,
      checkAnswer,
      async getNotifications({ query, isWatch }) {
        server.lists.push(query);
        server.marks.push(isWatch);
        const { failure, items, version, delay } = server;
        const list = { notifications: [...items], version: `v${version}` };
        if (delay) await delay;
        if (failure) throw failure;
        return list;
      },
      ...(canWait && {
        waitForChange: (call) =>
          new Promise((resolve, reject) => server.waits.push({ ...call, resolve, reject })),
      }),
    },
  });
  const advance = async (milliseconds) => {
    await settle();
    clock.advance(milliseconds);
    await settle();
  };
  /** Sits out each of the next pauses, and gives their lengths. */
  async function pauses(count) {
    const lengths = [];
    while (lengths.length < count) {
      await settle();
      lengths.push(clock.timers()[0]);
      await advance(lengths.at(-1));
    }
    return lengths;
  }
  const ids = () => stepUp.getSnapshot().notifications.map(({ id }) => id);
  return { stepUp, clock, server, calls, advance, pauses, ids, status: () => stepUp.getSnapshot().watch };
}
