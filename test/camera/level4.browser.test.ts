import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createFaceProvider } from 'stepup-verifier/face';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { approval } from '../../verifier/test/support/host.js';
import { start } from '../../verifier/test/support/start.js';
import { launchChromium } from '../support/chromium.js';
import { framesOf, people } from '../support/face-media.js';
import { cameraUse, createFakeCamera } from '../support/fake-camera.js';

const camera = createFakeCamera();
let browser;
let provider;
let script;

beforeAll(async () => {
  const entryPoints = [fileURLToPath(new URL('page.js', import.meta.url))];
  script = (await build({ entryPoints, bundle: true, write: false })).outputFiles[0].text;
  provider = await createFaceProvider({ timeoutMs: 120_000 });
  browser = await launchChromium(camera.args);
});

afterAll(async () => {
  await Promise.all([browser?.close(), provider?.close()]);
  camera.remove();
});

/** A verifier with the real provider, and its user's page with the real engine. */
async function open({ isEnrolled = true, within = browser, ...changes } = {}) {
  const server = await start(undefined, {
    selfie: { provider, templateKeys: [randomBytes(32)] },
    limits: { hookTimeoutMs: 120_000, proofLifetimeMs: 600_000 },
    ...changes,
  });
  if (isEnrolled) {
    const frames = framesOf(people.ownerAtEnrolment['look-straight'], { count: 3 });
    expect(await server.ann.enrolFace({ frames, approval })).toMatchObject({ ok: true });
  }
  const page = await within.newPage();
  onTestFinished(() => page.close());
  await camera.watch(page);
  await page.route(`${server.url}/`, (route) => route.fulfill({ contentType: 'text/html', body: '<body>' }));
  await page.goto(server.url);
  await page.addScriptTag({ content: script });

  /** Taps a new request's level-4 button, and checks what must hold after every ending. */
  async function tap(options) {
    const id = await server.bank.create();
    const outcome = await page.evaluate(([id, options]) => window.tap(id, options), [id, options]);
    expect((await cameraUse(page)).tracks).not.toContain('live');
    expect(await page.evaluate(() => window.offered)).toEqual([]);
    if (outcome.status !== 'submitted') await server.expectUnanswered(id);
    return { ...outcome, id };
  }
  return { ...server, page, tap };
}

const failed = (reason, detail) => ({ status: 'failed', reason, ...(detail && { detail }) });

describe('the person in front of the camera', () => {
  test('enrols, does the challenge in another recording, and is submitted', async () => {
    const { page, tap, bank, logs } = await open({ isEnrolled: false });
    camera.cast(people.ownerAtEnrolment);
    const enrolled = await page.evaluate((approval) => window.camera.enrol({ approval }), approval);
    expect(enrolled).toMatchObject({ ok: true, credential: { kind: 'face' } });

    camera.cast(people.owner);
    const { id, ...outcome } = await tap();
    expect(outcome).toMatchObject({ status: 'submitted' });
    expect(outcome.states.join(' ')).toContain('selfieConfirmation selfieCapture liveness submitting');
    expect(await bank.status(id)).toMatchObject({
      action_response: 'TRUST',
      authenticator: 'ServerBiometric',
    });
    expect((await cameraUse(page)).tracks).toEqual(['ended', 'ended']);
    // Every JPEG starts so in base64.
    expect(JSON.stringify(logs)).not.toContain('/9j/');
  });

  test('is a mismatch when they are somebody else, though the same act passes once they are enrolled', async () => {
    const { page, tap } = await open();
    camera.cast(people.stranger);
    expect(await tap()).toMatchObject(failed('face-mismatch', 'another-person'));

    await page.evaluate((approval) => window.camera.enrol({ approval }), approval);
    expect(await tap()).toMatchObject({ status: 'submitted' });
  });

  test('is a mismatch when somebody else takes over for the movements', async () => {
    const { tap } = await open();
    camera.cast({ ...people.stranger, 'look-straight': people.owner['look-straight'] });
    expect(await tap()).toMatchObject(failed('face-mismatch', 'face-changed'));
  });

  test('fails liveness when they are a still photo', async () => {
    const { tap } = await open();
    const photo = { ...people.owner['look-straight'], isPhoto: true };
    camera.cast({ 'look-straight': photo, 'turn-left': photo, 'turn-right': photo });
    expect(await tap()).toMatchObject(failed('liveness-failed', 'no-movement'));
  });

  test('fails liveness when they turn the wrong way', async () => {
    const { tap } = await open();
    const { owner } = people;
    camera.cast({ ...owner, 'turn-left': owner['turn-right'], 'turn-right': owner['turn-left'] });
    expect(await tap()).toMatchObject(failed('liveness-failed', 'wrong-movement'));
  });

  test('is not verified when they leave the picture', async () => {
    const { tap } = await open();
    camera.cast({ 'look-straight': people.owner['look-straight'] });
    expect(await tap()).toMatchObject(failed('not-verified', 'no-face'));
  });

  test('is told of a covered lens, and nothing is judged', async () => {
    const { tap } = await open();
    camera.cast({});
    const outcome = await tap();
    expect(outcome).toMatchObject(failed('not-verified', 'too-dark'));
    expect(outcome.states).not.toContain('liveness');
  });
});

describe('the camera never opens', () => {
  test.each([
    ['when the person declines', {}, { confirm: false }, 'selfie-declined'],
    ['with no provider', { selfie: undefined, isEnrolled: false }, {}, 'unsupported'],
    ['with no template', { isEnrolled: false }, {}, 'not-enrolled'],
  ])('%s', async (_, server, answer, reason) => {
    const { page, tap } = await open(server);
    expect(await tap(answer)).toMatchObject({ reason });
    expect((await cameraUse(page)).requests).toEqual([]);
  });

  test('once five failures in a row have locked the method', async () => {
    const { page, tap } = await open();
    camera.cast(people.stranger);
    for (let failures = 0; failures < 5; failures++)
      expect(await tap()).toMatchObject(failed('face-mismatch'));
    camera.cast(people.owner);
    expect(await tap()).toMatchObject({ ...failed('locked-out'), retryAfterMs: expect.any(Number) });
    expect((await cameraUse(page)).requests).toHaveLength(5);
  });
});

describe('the camera is released', () => {
  test.each([
    ['cancel', 'user-cancelled'],
    ['dispose', 'disposed'],
  ])('by %s in the middle of a movement', async (method, reason) => {
    const { page, tap } = await open();
    camera.cast(people.owner);
    await page.evaluate((method) => {
      window.camera.subscribe(({ preview }) => preview?.step === 2 && window.stepUp[method]());
    }, method);
    expect(await tap({ camera: 'back' })).toMatchObject({ status: 'cancelled', reason });
    expect(await cameraUse(page)).toMatchObject({
      requests: [{ video: { facingMode: 'environment' }, audio: false }],
      tracks: ['ended'],
    });
  });

  test('when permission arrives after a cancel', async () => {
    const { page, tap } = await open();
    await page.evaluate(() => {
      const { mediaDevices } = navigator;
      const ask = mediaDevices.getUserMedia.bind(mediaDevices);
      mediaDevices.getUserMedia = (constraints) =>
        new Promise((resolve) => {
          window.allow = async () => resolve(await ask(constraints));
          window.stepUp.cancel();
        });
    });
    expect(await tap()).toMatchObject({ status: 'cancelled', reason: 'user-cancelled' });
    await page.evaluate(() => window.allow());
    expect((await cameraUse(page)).tracks).toEqual(['ended']);
  });
});

test.each([
  [
    'denies the camera',
    ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream=deny'],
    'permission-denied',
    'camera-denied',
  ],
  [
    'has no camera',
    ['--use-fake-device-for-media-stream=device-count=0', '--use-fake-ui-for-media-stream'],
    'unsupported',
    'no-camera',
  ],
])('a browser that %s ends the step-up with that cause', async (_, args, reason, detail) => {
  const within = await launchChromium(args);
  onTestFinished(() => within.close());
  const { tap } = await open({ within });
  expect(await tap()).toMatchObject(failed(reason, detail));
});
