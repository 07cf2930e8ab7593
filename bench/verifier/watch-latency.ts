import { setTimeout as sleep } from 'node:timers/promises';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { timed } from '../support/report.js';
import { answer, create, type Server } from './server.js';

const [samples, warmUps] = [200, 50];

const p95 = (values: number[]) =>
  values.slice(warmUps).sort((a, b) => a - b)[Math.floor(samples * 0.95)] as number;

/**
 * The 95th percentiles from `generateRVN` on `sender` to an engine's snapshot by way of `receiver`: for an engine
 * that watches, and in turns for one that lists as soon as the request is made.
 */
export async function watchLatency(sender: Server, receiver: Server) {
  const engineOf = (user: string) =>
    createStepUp({ server: createVerifierClient({ url: receiver.url, headers: { 'x-user': user } }).server });
  const [watcher, lister] = [engineOf('watcher'), engineOf('lister')];
  const holds = (count: number) =>
    new Promise<void>((resolve) => {
      const unsubscribe = watcher.subscribe(({ notifications }) => {
        if (notifications.length !== count) return;
        unsubscribe();
        resolve();
      });
    });
  watcher.watch();
  const [watched, listed]: [number[], number[]] = [[], []];
  for (let done = 0; done < warmUps + samples; done++) {
    let id = '';
    const createFor = async (user: string) => {
      id = await create(sender.send, user);
    };
    // The watcher goes back to waiting meanwhile. At random, so that no poll falls in step with it.
    const idle = () => sleep(30 + Math.random() * 40);
    await idle();
    watched.push(await timed(() => Promise.all([holds(1), createFor('watcher')])));
    await Promise.all([holds(0), answer(receiver.send, 'watcher', id)]);
    await idle();
    listed.push(await timed(() => createFor('lister').then(() => lister.getNotifications())));
    await answer(receiver.send, 'lister', id);
  }
  for (const engine of [watcher, lister]) engine.dispose();
  const [watchMs, listMs] = [p95(watched), p95(listed)];
  const measure = `From generateRVN to the snapshot, p95: watching (${watchMs.toFixed(1)} ms) against listing (${listMs.toFixed(1)} ms)`;
  return { measure, ratio: watchMs / listMs };
}
