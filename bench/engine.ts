// Measures the engine's overhead over plain XState, whether it leaks memory, and how listing scales.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createStepUp } from 'stepup-engine';
import { buildNotification } from 'stepup-engine/testing';
import { createActor, fromPromise, setup, toPromise } from 'xstate';
import { measureInTurns, report, timed } from './support/report.js';

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

const pass = async () => ({ ok: true, selfie: 'frames', proof: 'proof' }) as const;
const buildNotifications = (length: number) =>
  Array.from({ length }, () => buildNotification({ authlevel: 4, expiresAt: Date.now() + 3_600_000 }));

let listed: unknown[] = [];
const stepUp = createStepUp({
  server: { getNotifications: async () => ({ notifications: listed, serverTime: Date.now() }), submit: pass },
  selfie: { capture: pass, validate: pass },
});
stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));

const batchSize = 1000;

/** Lists a batch of new notifications, and times a whole level-4 attempt on each. */
async function timeEngineAttempts(): Promise<number> {
  listed = buildNotifications(batchSize);
  const { notifications } = await stepUp.getNotifications();
  return timed(async () => {
    for (const { id } of notifications) {
      if ((await stepUp.updateNotification(id, 'YES')).status !== 'submitted')
        throw new Error('An attempt failed.');
    }
  });
}

/**
 * Returns a task that times the same steps on a plain actor, with no guards or context. `after` holds each state's
 * timeout, and may be empty.
 */
function createBareActorTask(after: Record<number, string>): () => Promise<number> {
  const step = (onDone: string) => ({ invoke: { src: 'pass', onDone }, after }) as const;
  const machine = setup({ actors: { pass: fromPromise(pass) } }).createMachine({
    initial: 'tapped',
    states: {
      tapped: { on: { tap: 'confirmation' } },
      confirmation: { on: { confirm: 'capture' }, after },
      capture: step('liveness'),
      liveness: step('submitting'),
      submitting: step('done'),
      done: { type: 'final' },
    },
  });
  return () =>
    timed(async () => {
      for (let run = 0; run < batchSize; run++) {
        const actor = createActor(machine).start();
        actor.send({ type: 'tap' });
        actor.send({ type: 'confirm' });
        await toPromise(actor);
      }
    });
}

async function measureHeapAfter(attempts: number): Promise<number> {
  for (let done = 0; done < attempts; done += batchSize) await timeEngineAttempts();
  await new Promise((resolve) => setTimeout(resolve, 50));
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

const createListingTask = (length: number) => () => {
  listed = buildNotifications(length);
  return timed(() => stepUp.getNotifications());
};

const earlyHeapBytes = await measureHeapAfter(10_000);
report(
  'Heap growth from 10,000 to 100,000 attempts',
  ((await measureHeapAfter(90_000)) - earlyHeapBytes) / 1e6,
  'MB',
  1,
);

const [engineMs = 0, bareWithTimeoutsMs = 0, bareMs = 0] = await measureInTurns(41, [
  timeEngineAttempts,
  createBareActorTask({ 30000: 'done' }),
  createBareActorTask({}),
]);
const formatPerAttempt = (total: number) => `${Math.round((total * 1000) / batchSize)} µs`;
report(
  `A level-4 attempt (${formatPerAttempt(engineMs)}) against a bare actor with the same steps and timeouts (${formatPerAttempt(bareWithTimeoutsMs)})`,
  engineMs / bareWithTimeoutsMs,
  'times',
  1.5,
);
console.log(
  `  against one without timeouts (${formatPerAttempt(bareMs)}): ${(engineMs / bareMs).toFixed(2)} times`,
);

const [shortListMs = 0, longListMs = 0] = await measureInTurns(15, [
  createListingTask(1000),
  createListingTask(10_000),
]);
report(
  `Listing 10,000 notifications (${longListMs.toFixed(0)} ms) against 1,000 (${shortListMs.toFixed(1)} ms)`,
  longListMs / shortListMs,
  'times',
  12,
);
