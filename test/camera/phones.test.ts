import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
import { createVisionCameraAdapter } from 'stepup-engine/adapters/vision-camera';
import { checkAdapter } from 'stepup-engine/testing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { expo, visionCamera } from './phones.js';
import { createClient, createGuidingClient } from './platform.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const textOf = (frame) => (frame instanceof Uint8Array ? new TextDecoder().decode(frame) : frame);
const later = (ms, value) => () => new Promise((resolve) => setTimeout(resolve, ms, value));
const broken = () => Promise.reject(new Error('From the native side'));
const never = () => new Promise(() => {});

function setUp(library, client = createGuidingClient(['turn-left', 'turn-right'])) {
  const advance = client.guidedSelfie?.advance.getMockImplementation();
  client.guidedSelfie?.advance.mockImplementation(({ frame }) => advance({ frame: textOf(frame) }));
  const onError = vi.fn();
  const phone = library({ client, onError });
  const controller = new AbortController();
  const begin = () => phone.adapter.capture({ camera: 'front', signal: controller.signal });
  /** However it ends, the camera is off and no picture is left. */
  async function finish(work = begin()) {
    const result = work.catch((error) => error);
    await vi.advanceTimersByTimeAsync(100_000);
    expect([phone.isOn(), vi.getTimerCount(), phone.adapter.getSnapshot().status]).toEqual([
      false,
      0,
      'idle',
    ]);
    if (!phone.cannotDelete) expect(phone.pictures()).toBe(0);
    return result;
  }
  return { phone, client, onError, controller, begin, finish };
}

describe.each([
  ['expo-camera', expo],
  ['react-native-vision-camera', visionCamera],
])('%s', (_, library) => {
  test('does a guided capture twice, and an enrolment, with small frames that are not mirrored', async () => {
    const { phone, client, finish } = setUp(library);
    for (const _ of [1, 2]) expect(await finish()).toMatchObject({ ok: true, selfie: { digest: 'digest' } });
    client.enrolFace.mockImplementation(async () => ({ ok: !phone.isOn() }));
    expect(await finish(phone.adapter.enrol())).toEqual({ ok: true });
    expect(client.enrolFace.mock.lastCall[0].frames.map(textOf)).toEqual(Array(3).fill('look-straight'));
    expect(new Set(phone.qualities)).toEqual(new Set([0.85]));
  });

  test('takes lighter pictures once the link has proved slow', async () => {
    const { phone, client, finish } = setUp(library);
    client.guidedSelfie.getHint.mockImplementation(
      later(2000, { ok: true, guided: true, baseline: 'sealed' }),
    );
    expect(await finish()).toMatchObject({ ok: true });
    expect(phone.qualities.slice(0, 3)).toEqual([0.85, 0.5, 0.5]);
  });

  test("the time that a slow camera takes does not count toward a request's timeout", async () => {
    const { phone, client, finish } = setUp(library);
    const wasAborted = [];
    client.guidedSelfie.getHint.mockImplementation(async ({ signal }) => {
      wasAborted.push(signal.aborted);
      return { ok: true, guided: true, baseline: 'sealed' };
    });
    phone.expose = later(5000);
    expect(await finish()).toMatchObject({ ok: true });
    expect(wasAborted).toEqual([false, false, false]);
  });

  test('does a timed capture', async () => {
    const { selfie } = await setUp(library, createClient(['turn-right'])).finish();
    expect(selfie.steps[0].map(textOf)).toEqual(Array(3).fill('turn-right'));
  });

  test.each([
    ['is denied', { permit: async () => false }, 'camera-denied'],
    ['fails to start', { start: broken }, 'camera-busy'],
    ['never starts', { start: never }, 'camera-busy'],
    ['fails to take a picture', { expose: broken }, 'camera-lost'],
    ['never gives a picture', { expose: never }, 'camera-frozen'],
    ['gives its picture too late', { expose: later(20_000) }, 'camera-frozen'],
  ])('a camera that %s costs nothing', async (_, switches, detail) => {
    const { phone, client, finish } = setUp(library);
    Object.assign(phone, switches);
    expect(await finish()).toMatchObject({ ok: false, detail });
    expect(client.guidedSelfie.advance).not.toHaveBeenCalled();
  });

  test.each([
    ['permission', { permit: later(1000, true) }],
    ['start', { start: later(1000) }],
    ['picture', { expose: later(1000) }],
  ])('a %s that comes after a cancel leaves nothing behind', async (_, switches) => {
    const { phone, client, controller, begin, finish } = setUp(library);
    Object.assign(phone, switches);
    const capture = begin();
    await vi.advanceTimersByTimeAsync(500);
    controller.abort();
    expect(phone.isOn()).toBe(false);
    expect(await finish(capture)).toMatchObject({ detail: 'aborted' });
    expect(client.guidedSelfie.getHint).not.toHaveBeenCalled();
  });

  test('passes the conformance check', async () => {
    vi.useRealTimers();
    function createRig({ call, platform }) {
      const client = createClient(['turn-left']);
      const phone = library({ client, stepMs: 100 });
      const [yes, no] =
        call === 'capture' ? [true, false] : [{ ok: true }, { ok: false, reason: 'face-mismatch' }];
      let finish = () => {};
      const waits = () =>
        new Promise((resolve) => {
          finish = () => resolve(yes);
        });
      const act = { passes: async () => yes, refuses: async () => no, breaks: broken, waits }[platform];
      if (call === 'capture') phone.permit = act;
      else client.proveSelfie = act;
      return { adapter: phone.adapter, finish: () => finish(), isHolding: phone.isOn };
    }
    expect(await checkAdapter('selfie', createRig, { patienceMs: 60_000 })).toHaveLength(10);
  });
});

describe('expo-camera', () => {
  test('a picture that cannot be deleted ends the capture, so that it is the only one', async () => {
    const { phone, finish } = setUp(expo);
    phone.cannotDelete = true;
    expect(await finish()).toEqual(new Error('Cannot delete'));
    expect(phone.pictures()).toBe(1);
  });

  test('an app that mounts no view is told so', async () => {
    const { phone, finish } = setUp(expo);
    phone.isMounting = false;
    expect(await finish()).toMatchObject({
      detail: 'camera-busy',
      message: expect.stringContaining('CameraView'),
    });
  });
});

describe('react-native-vision-camera', () => {
  test('a photo that comes mirrored is flipped back', async () => {
    const { phone, finish } = setUp(visionCamera);
    phone.isMirrored = true;
    expect(await finish()).toMatchObject({ ok: true });
  });

  test('photos follow the screen as it turns, and an interruption ends the capture', async () => {
    const { phone, begin, finish } = setUp(visionCamera);
    const capture = begin();
    await vi.advanceTimersByTimeAsync(100);
    expect(phone.adapter.getSnapshot().preview.previewOutput).toBe('the preview');
    expect(phone.connection.outputs).toContainEqual({ output: phone.output, mirrorMode: 'off' });
    expect(phone.output.outputOrientation).toBe('left');
    phone.emit('orientation', 'up');
    expect(phone.output.outputOrientation).toBe('up');
    phone.emit('interruption', 'video-device-in-use-by-another-client');
    expect(await finish(capture)).toMatchObject({ detail: 'camera-lost' });
  });

  test.each([
    [['back'], { ok: true }],
    [[], { reason: 'unsupported', detail: 'no-camera' }],
  ])('a device with the cameras %j', async (cameras, result) => {
    const { phone, finish } = setUp(visionCamera);
    phone.cameras = cameras;
    expect(await finish()).toMatchObject(result);
  });
});

test.each([
  [() => createExpoCameraAdapter(), 'camera.requestCameraPermissionsAsync: found nothing'],
  [() => expo({ client: createClient(), File: undefined }), 'File: found nothing'],
  [() => createVisionCameraAdapter({ visionCamera: {} }), 'react-native-vision-camera 5'],
])('wrong options are refused at once: %#', (create, message) => {
  expect(create).toThrow(message);
});
