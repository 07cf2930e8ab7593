// Compares a guided capture with a timed capture of four movements, and measures the chance that a replayed
// recording passes. Needs Chromium and ffmpeg.
import { randomBytes } from 'node:crypto';
import { createFaceProvider } from 'stepup-verifier/face';
import { createCameraFile } from '../test/support/camera-file.js';
import { launchChromium } from '../test/support/chromium.js';
import { framesOf, people } from '../test/support/face-media.js';
import { seatPerson } from '../test/support/live-person.js';
import { chanceBeforeLock, plans } from '../test/support/odds.js';
import { serveLevel4 } from './support/level4.js';
import { median, report } from './support/report.js';

const provider = await createFaceProvider();
const selfie = { provider, templateKeys: [randomBytes(32)] };
const camera = createCameraFile();
const browser = await launchChromium(camera.args);

/** Measures the median seconds from consent to outcome, and from the end of the movements to outcome. */
async function measureCapture(isGuided: boolean, rounds: number) {
  const server = await serveLevel4({ selfie: isGuided ? selfie : { ...selfie, movements: 4 } });
  const page = await browser.newPage();
  const person = await seatPerson(page, server.url, camera, { stepMs: 3000, isGuided });
  await page.evaluate(
    `void camera.subscribe(({ status }) => { (window.times ??= {})[status] = Date.now(); })`,
  );
  const [totals, waits]: [number[], number[]] = [[], []];
  for (let round = 0; round < rounds; round++) {
    person.cast(people.owner);
    const { notification } = await server.newTap();
    const [outcome, times, endedAt] = await page.evaluate<
      [{ status: string }, { opening: number; checking: number }, number]
    >(`tap(${JSON.stringify(notification.id)}).then((outcome) => [outcome, times, Date.now()])`);
    if (outcome.status !== 'submitted') throw new Error(`The owner did not pass: ${JSON.stringify(outcome)}`);
    totals.push((endedAt - times.opening) / 1000);
    // The guided wait starts with the head's last turn; the timed one only when its routine has run out.
    waits.push((endedAt - (isGuided ? person.lastTurnAt() : times.checking)) / 1000);
  }
  await page.close();
  await server.close();
  console.log(
    `${isGuided ? 'Guided' : 'Timed'}: ${totals.map((seconds) => seconds.toFixed(1)).join(', ')} s`,
  );
  return { total: median(totals), wait: median(waits) };
}

try {
  const guided = await measureCapture(true, 5);
  const timed = await measureCapture(false, 2);
  for (const [name, key, max] of [
    ['From consent to outcome', 'total', 0.65],
    ['Wait after the last movement', 'wait', 0.4],
  ] as const) {
    const label = `${name} (${guided[key].toFixed(2)} s against ${timed[key].toFixed(2)})`;
    report(label, guided[key] / timed[key], 'times', max);
  }

  const [frame = ''] = framesOf(people.owner['look-straight'], { count: 1 });
  const chances: number[] = [];
  for (const plan of plans) {
    const server = await serveLevel4({ selfie });
    chances.push((await chanceBeforeLock(server.client, await server.newTap(), frame, plan)).chance);
    await server.close();
  }
  report('Chance that one recording fits before a lock, at worst', Math.max(...chances) * 100, '%', 15);
} finally {
  await Promise.all([browser.close(), provider.close()]);
  camera.remove();
}
