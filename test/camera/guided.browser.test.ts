// The guided capture in real time, with the real provider.
import { randomBytes } from 'node:crypto';
import { createFaceProvider } from 'stepup-verifier/face';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { approval } from '../../verifier/test/support/host.js';
import { start } from '../../verifier/test/support/start.js';
import { createCameraFile } from '../support/camera-file.js';
import { launchChromium } from '../support/chromium.js';
import { framesOf, people } from '../support/face-media.js';
import { seatPerson } from '../support/live-person.js';

const camera = createCameraFile();
const { 'look-straight': straight, 'turn-left': left, 'turn-right': right } = people.owner;
let browser;
let provider;
let enrolment;

beforeAll(async () => {
  provider = await createFaceProvider({ timeoutMs: 120_000 });
  browser = await launchChromium(camera.args);
  enrolment = framesOf(people.ownerAtEnrolment['look-straight'], { count: 3 });
});

afterAll(async () => {
  await Promise.all([browser?.close(), provider?.close()]);
  camera.remove();
});

/** `onPose` hears each pose that the provider sees during the movements. */
async function open(settings, onPose) {
  async function watch(call) {
    const result = await provider.guide.watch(call);
    onPose?.(result.pose);
    return result;
  }
  const watched = { ...provider, guide: { ...provider.guide, watch } };
  const server = await start(undefined, { selfie: { provider: watched, templateKeys: [randomBytes(32)] } });
  await server.ann.enrolFace({ frames: enrolment, approval });
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const person = await seatPerson(page, server.url, camera, settings);
  person.cast(people.owner);
  const id = await server.bank.create();
  const tap = () => page.evaluate((id) => window.tap(id), id);

  /** Fails once by the timed route, to read the count. */
  async function counted() {
    const call = await server.ann.tap(id, 'TRUST');
    const { nonce, movements } = await server.ann.getSelfieChallenge(call);
    const junk = [Uint8Array.of(0)];
    const selfie = { nonce, baseline: junk, steps: movements.map(() => junk) };
    return 4 - (await server.ann.proveSelfie({ ...call, ...selfie })).attemptsLeft;
  }
  return { ...server, page, person, tap, counted };
}

test('the owner is told that it is too dark, turns the light on, and passes', async () => {
  const { page, person, tap } = await open();
  const paths = new Set();
  page.on('request', (request) => paths.add(request.url().split('/').at(-1)));
  person.cast({});
  const outcome = tap();
  await page.getByText('too-dark').waitFor({ timeout: 0 });
  person.cast(people.owner);
  expect(await outcome).toMatchObject({ status: 'submitted' });
  expect([...paths].filter((path) => path.startsWith('selfie'))).toEqual(
    ['start', 'hint', 'step', 'finish'].map((name) => `selfie-${name}`),
  );
  expect(await page.locator('body > div').count()).toBe(0);
});

test.each([
  [1000, 300],
  [150, 2000],
])('the owner passes over a link of %i kbit/s with %i ms of delay', async (kbits, latency) => {
  const { page, tap } = await open({ stepMs: 3000 });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Network.enable');
  await devtools.send('Network.emulateNetworkConditions', {
    offline: false,
    latency,
    uploadThroughput: kbits * 125,
    downloadThroughput: kbits * 125,
  });
  expect(await tap()).toMatchObject({ status: 'submitted' });
  const durations = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .filter(({ name }) => name.endsWith('selfie-step'))
      .map(({ duration }) => duration),
  );
  expect(Math.min(...durations), 'the link was slow').toBeGreaterThan(latency - 50);
});

test('the owner passes the timed routine with a client that cannot be guided', async () => {
  const { tap } = await open({ isGuided: false, stepMs: 3000 });
  expect(await tap()).toMatchObject({ status: 'submitted' });
});

test.each([
  ['another person', people.stranger, 'face-mismatch', 'another-person'],
  ['a still photo', { 'look-straight': { ...straight, isPhoto: true } }, 'liveness-failed', 'no-movement'],
])('%s fails, and counts once', async (_, shots, reason, detail) => {
  const { person, tap, counted } = await open();
  person.cast(shots);
  expect(await tap()).toMatchObject({ status: 'failed', reason, detail });
  expect(await counted()).toBe(1);
});

// Each pose lasts until the provider has seen it. By the clock, a busy machine would miss some of the turns, and
// the rest might fit the challenge or be no movement at all.
test.each([
  ['a shaking head', ['straight', 'turn-left', 'straight', 'turn-right']],
  ['a looped recording', ['straight', 'straight', 'turn-right', 'straight', 'turn-left']],
])('%s fails', async (_, recording) => {
  const shots = { straight, 'turn-left': left, 'turn-right': right };
  let seen = 0;
  const playing = () => recording[seen % recording.length];
  const { person, tap } = await open({}, (pose) => {
    if (pose === playing()) seen++;
    person.hold(shots[playing()]);
  });
  person.hold(straight);
  expect(await tap()).toMatchObject({ reason: 'liveness-failed', detail: 'wrong-movement' });
});

test.each([
  ['while framing', 0],
  ['midway', 2],
])('leaving %s counts only after a movement was revealed, and once', async (_, step) => {
  const { page, tap, counted } = await open();
  await page.evaluate((step) => {
    window.camera.subscribe(({ preview }) => preview?.step === step && window.stepUp.cancel());
  }, step);
  expect(await tap()).toMatchObject({ status: 'cancelled' });
  expect(await counted()).toBe(Math.min(step, 1));
});

test.each([
  ['is refused', 'play'],
  ['is paused at once', 0],
  ['is paused during a movement', 1],
])('a video that %s is a camera fault, and costs no attempt', async (_, when) => {
  const { page, tap, counted } = await open();
  await page.evaluate((when) => {
    const { play } = HTMLMediaElement.prototype;
    HTMLMediaElement.prototype.play = async function () {
      if (when === 'play') throw new DOMException('Refused', 'NotAllowedError');
      await play.call(this);
      if (when === 0) this.pause();
      window.camera.subscribe(({ preview }) => preview?.step === when && this.pause());
    };
  }, when);
  const reported = when === 1 && page.waitForResponse(/selfie-fault$/, { timeout: 0 });
  expect(await tap()).toMatchObject({ reason: 'system-cancelled', detail: 'camera-frozen' });
  await reported;
  expect(await counted()).toBe(0);
});

test('a stream that gives one picture and no more is a camera fault', async () => {
  const { page, tap, counted } = await open();
  await page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = async () => {
      const canvas = document.createElement('canvas');
      const stream = canvas.captureStream();
      Object.assign(canvas.getContext('2d'), { fillStyle: 'grey' }).fillRect(0, 0, 300, 150);
      return stream;
    };
  });
  expect(await tap()).toMatchObject({ reason: 'system-cancelled', detail: 'camera-frozen' });
  expect(await counted()).toBe(0);
});
