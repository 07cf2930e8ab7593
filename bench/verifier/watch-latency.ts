import { setTimeout as sleep } from 'node:timers/promises';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { timed } from '../support/report.js';
import { answerRequest, createRequest, type Server } from './server.js';

const [samples, warmUps] = [200, 50];

const p95 = (values: number[]) =>
  values.slice(warmUps).sort((a, b) => a - b)[Math.floor(samples * 0.95)] as number;

/**
 * Measures the time from `generateRVN` on `sender` until an engine connected to `receiver` shows the request. It
 * compares the 95th percentile of an engine that watches with that of one that lists right after the request.
 */
export async function measureWatchLatency(sender: Server, receiver: Server) {
  const createEngine = (user: string) =>
    createStepUp({ server: createVerifierClient({ url: receiver.url, headers: { 'x-user': user } }).server });
  const [watcher, lister] = [createEngine('watcher'), createEngine('lister')];
  const waitForListLength = (count: number) =>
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
    const sendRequestTo = async (user: string) => {
      id = await createRequest(sender.send, user);
    };
    // The pause lets the watcher start its next long poll. Its length is random, so that it cannot line up with a
    // polling interval.
    const idle = () => sleep(30 + Math.random() * 40);
    await idle();
    watched.push(await timed(() => Promise.all([waitForListLength(1), sendRequestTo('watcher')])));
    await Promise.all([waitForListLength(0), answerRequest(receiver.send, 'watcher', id)]);
    await idle();
    listed.push(await timed(() => sendRequestTo('lister').then(() => lister.getNotifications())));
    await answerRequest(receiver.send, 'lister', id);
  }
  for (const engine of [watcher, lister]) engine.dispose();
  const [watchMs, listMs] = [p95(watched), p95(listed)];
  const measure = `From generateRVN to the snapshot, p95: watching (${watchMs.toFixed(1)} ms) against listing (${listMs.toFixed(1)} ms)`;
  return { measure, ratio: watchMs / listMs };
}
