// The browser adapter with a verifier that guides. verifier/test/selfie/guided-capture.suite.ts has the server's rules.
import { StepUpError } from 'stepup-engine';
import { createCameraAdapter } from 'stepup-engine/adapters/camera';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { createClient, createGuidingClient, domError, installPlatform } from './platform.js';

let platform;
let client;

beforeEach(() => {
  vi.useFakeTimers();
  platform = installPlatform();
  client = createGuidingClient(['turn-left', 'turn-right']);
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** A person who does as told, unless `platform.picture` is replaced afterwards. */
function setUp(options) {
  const camera = createCameraAdapter({ client, ...options });
  const controller = new AbortController();
  const shown = [];
  camera.subscribe(({ preview }) => {
    if (preview)
      shown.push([`${preview.step}/${preview.steps}`, preview.hint ?? preview.instruction].join(' '));
  });
  platform.picture = () => camera.getSnapshot().preview.instruction;
  const call = {
    notification: { id: 'n' },
    action: { action: 'YES' },
    camera: 'front',
    signal: controller.signal,
  };
  async function finish(work = camera.capture(call)) {
    const result = work.catch((error) => error);
    await vi.advanceTimersByTimeAsync(200_000);
    expect([platform.isOn(), vi.getTimerCount()]).toEqual([false, 0]);
    return result;
  }
  return { camera, controller, call, shown, finish };
}

const faultsReported = () => client.guidedSelfie.reportFault.mock.calls.length;

test('it shows hints, then each movement once, and the verifier gets the digest', async () => {
  const { camera, call, shown, finish } = setUp();
  const pictures = ['too-dark', 'too-dark', 'look-straight', 'several-faces'];
  const obey = platform.picture;
  platform.picture = () =>
    client.guidedSelfie.getHint.mock.calls.length < 4
      ? pictures[client.guidedSelfie.getHint.mock.calls.length]
      : obey();
  const { selfie } = await finish();
  expect(shown).toEqual([
    '0/2 look-straight',
    '0/2 too-dark',
    '0/2 look-straight',
    '0/2 several-faces',
    '0/2 look-straight',
    '1/2 turn-left',
    '2/2 turn-right',
  ]);
  await camera.validate({ ...call, selfie });
  expect(client.proveSelfie).toHaveBeenCalledWith(expect.objectContaining({ nonce: 'g1', digest: 'digest' }));
  expect(client.getSelfieChallenge).not.toHaveBeenCalled();
});

test('a refusal at the start opens no camera', async () => {
  client.guidedSelfie.start.mockResolvedValue({ ok: false, reason: 'not-verified', detail: 'wrong-number' });
  expect(await setUp().finish()).toMatchObject({ detail: 'wrong-number' });
  expect(platform.requests).toEqual([]);
});

test('a person who never comes into view is told why, and no movement is asked for', async () => {
  const { finish } = setUp();
  platform.picture = () => 'face-too-small';
  expect(await finish()).toMatchObject({ reason: 'not-verified', detail: 'face-too-small' });
  expect(client.guidedSelfie.advance).not.toHaveBeenCalled();
  expect(client.guidedSelfie.getHint.mock.calls.length).toBeLessThan(65);
});

test('a longer stepMs asks for longer deadlines', async () => {
  await setUp({ stepMs: 10_000 }).finish();
  expect(client.guidedSelfie.start.mock.lastCall[0].stepTimeoutMs).toBe(15_000);
});

test('an enrolment waits for the face to be framed', async () => {
  const { camera, shown, finish } = setUp();
  const readyAt = Date.now() + 5000;
  platform.picture = () => (Date.now() < readyAt ? 'no-face' : 'look-straight');
  expect(await finish(camera.enrol())).toMatchObject({ ok: true });
  expect(shown).toContain('0/0 no-face');
  expect(client.enrolFace).toHaveBeenCalledWith({ frames: Array(3).fill('look-straight') });
});

describe('on a bad network', () => {
  const lost = () => Promise.reject(new StepUpError('no-reply', 'Lost'));
  const silent = ({ signal }) =>
    new Promise((resolve) => signal.addEventListener('abort', resolve)).then(lost);
  const status = (status) => () =>
    Promise.reject(new StepUpError('invalid-reply', 'No', { cause: { status } }));

  test.each([
    ['is lost', lost],
    ['never comes', silent],
    ['is 503', status(503)],
    ['is 429', status(429)],
  ])('a reply that %s is asked for again', async (_, fail) => {
    client.guidedSelfie.getHint.mockImplementationOnce(fail);
    client.guidedSelfie.advance.mockImplementationOnce(fail).mockImplementationOnce(fail);
    expect(await setUp().finish()).toMatchObject({ ok: true });
    const sequences = client.guidedSelfie.advance.mock.calls.map(([{ sequence }]) => sequence);
    expect(sequences).toEqual([...sequences.keys()]);
  });

  test.each([
    [503, 5],
    [401, 1],
  ])('a lasting %i ends it after %i tries, and asks for the attempt back', async (code, tries) => {
    client.guidedSelfie.advance.mockImplementation(status(code));
    expect(await setUp().finish()).toMatchObject({ cause: { status: code } });
    expect(client.guidedSelfie.advance).toHaveBeenCalledTimes(tries);
    expect(faultsReported()).toBe(1);
  });

  test('a reply with neither a hint nor a baseline, as a repeated request gets, leads to another frame', async () => {
    const { getHint, advance } = client.guidedSelfie;
    for (const _ of [1, 2, 3, 4]) getHint.mockResolvedValueOnce({ ok: true, guided: true });
    expect(await setUp().finish()).toMatchObject({ ok: true });
    expect(getHint).toHaveBeenCalledTimes(5);
    expect(advance.mock.lastCall[0].baseline).toBe('sealed');
  });

  test('a baseline that never comes ends it before anything counts', async () => {
    client.guidedSelfie.getHint.mockResolvedValue({ ok: true, guided: true });
    expect(await setUp().finish()).toMatchObject({ detail: 'slow-connection' });
    expect(client.guidedSelfie.advance).not.toHaveBeenCalled();
  });

  test("a proxy's 408 names the connection, and asks for the attempt back", async () => {
    const { advance } = client.guidedSelfie;
    advance.mockImplementationOnce(advance.getMockImplementation()).mockImplementationOnce(status(408));
    expect(await setUp().finish()).toMatchObject({ reason: 'not-verified', detail: 'slow-connection' });
    expect(faultsReported()).toBe(1);
  });

  test('a lost proof is asked for again', async () => {
    const { camera, call, finish } = setUp();
    const { selfie } = await finish();
    client.proveSelfie.mockImplementationOnce(lost);
    expect(await finish(camera.validate({ ...call, selfie }))).toEqual({ ok: true, proof: 'proof' });
  });

  test('a cancel aborts the request in flight, and asks for nothing back', async () => {
    const { camera, controller, call, finish } = setUp();
    client.guidedSelfie.advance.mockImplementation(silent);
    const capture = camera.capture(call);
    await vi.advanceTimersByTimeAsync(2000);
    controller.abort();
    expect([platform.isOn(), client.guidedSelfie.advance.mock.lastCall[0].signal.aborted]).toEqual([
      false,
      true,
    ]);
    expect(await finish(capture)).toMatchObject({ detail: 'aborted' });
    expect(faultsReported()).toBe(0);
  });
});

describe.each([
  ['guided', () => client],
  ['timed', () => createClient()],
])('in a %s capture, a frozen picture is a camera fault', (kind, newClient) => {
  const frozen = { reason: 'system-cancelled', detail: 'camera-frozen' };

  test.each([
    ['paused', { paused: true }],
    ['refused', { play: () => Promise.reject(domError('NotAllowedError')) }],
    ['stalled', { currentTime: 3 }],
    ['given no new frames', { getVideoPlaybackQuality: () => ({ totalVideoFrames: 9 }) }],
  ])('where the video is %s from the start', async (_, video) => {
    client = newClient();
    platform.video = video;
    expect(await setUp().finish()).toMatchObject(frozen);
    if (kind === 'guided') expect(client.guidedSelfie.advance).not.toHaveBeenCalled();
  });

  test('where it is paused during a movement', async () => {
    client = newClient();
    const { camera, finish } = setUp();
    camera.subscribe(
      ({ preview }) => preview?.step === 2 && Object.assign(platform.videos[0], { paused: true }),
    );
    expect(await finish()).toMatchObject(frozen);
    if (kind === 'guided') expect(faultsReported()).toBe(1);
  });

  test('but equal pictures of a video that plays are not', async () => {
    client = newClient();
    let totalVideoFrames = 0;
    platform.video = { getVideoPlaybackQuality: () => ({ totalVideoFrames: ++totalVideoFrames }) };
    expect(await setUp().finish()).toMatchObject({ ok: true });
  });
});

describe('it falls back to the timed routine', () => {
  test('with a provider that cannot guide, where a denied camera spends no challenge', async () => {
    client.guidedSelfie.start.mockResolvedValue({ ok: true, guided: false, steps: 2 });
    expect((await setUp().finish()).selfie.steps).toHaveLength(2);
    platform.ask = () => Promise.reject(domError('NotAllowedError'));
    expect(await setUp().finish()).toMatchObject({ detail: 'camera-denied' });
    expect(client.getSelfieChallenge).toHaveBeenCalledOnce();
  });

  test('with a verifier that lacks the routes, which is still asked before the camera opens', async () => {
    const asked = [];
    const replies = {
      'selfie-challenge': { ok: true, nonce: 'n', movements: ['turn-left'], expiresInMs: 120_000 },
      face: { ok: true, credential: {} },
    };
    const fetch = async (url) => {
      const name = url.split('/').at(-1);
      asked.push(`${name}${platform.isOn() ? ', camera on' : ''}`);
      const body = replies[name] ?? { error: 'unknown-path', message: 'No route.' };
      return { status: replies[name] ? 200 : 404, text: async () => JSON.stringify(body) };
    };
    client = createVerifierClient({ url: '/', fetch });
    const { camera, finish } = setUp();
    expect((await finish()).selfie.steps).toEqual([Array(3).fill('turn-left')]);
    expect(await finish(camera.enrol())).toMatchObject({ ok: true });
    expect(asked).toEqual(['selfie-start', 'selfie-challenge', 'hint, camera on', 'face']);
  });
});
