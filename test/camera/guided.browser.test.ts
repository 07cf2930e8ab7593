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

async function open(settings) {
  const server = await start(undefined, { selfie: { provider, templateKeys: [randomBytes(32)] } });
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
  /** Resolves once the first movement is shown. */
  const revealed = () =>
    page.waitForFunction(() => window.camera.getSnapshot().preview?.step > 0, null, { timeout: 0 });
  return { ...server, page, person, tap, counted, revealed };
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

test('the owner passes over an uplink of 1 Mbit/s with 300 ms of delay', async () => {
  const { page, tap } = await open();
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Network.enable');
  await devtools.send('Network.emulateNetworkConditions', {
    offline: false,
    latency: 300,
    uploadThroughput: 125_000,
    downloadThroughput: 125_000,
  });
  expect(await tap()).toMatchObject({ status: 'submitted' });
  const durations = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .filter(({ name }) => name.endsWith('selfie-step'))
      .map(({ duration }) => duration),
  );
  expect(Math.min(...durations), 'the link was slow').toBeGreaterThan(250);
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

// Where a busy machine misses some of its turns, any recording fits 1 challenge in 62; hence the retry.
test.each([
  ['a shaking head', [left, straight, right, straight], 400],
  ['a looped recording', [straight, straight, right, straight, left], 1000],
])('%s fails', { retry: 1 }, async (_, recording, everyMs) => {
  const { person, tap, revealed } = await open();
  person.cast({ 'look-straight': straight });
  const outcome = tap();
  await revealed();
  person.play(recording, everyMs);
  expect(await outcome).toMatchObject({ reason: 'liveness-failed', detail: 'wrong-movement' });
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
