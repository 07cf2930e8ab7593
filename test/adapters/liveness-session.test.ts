import { createStepUp } from 'stepup-engine';
import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';

afterEach(() => vi.useRealTimers());

/** A real engine around the adapter, with a verifier that takes every finished session. */
async function setUp(run, lifetime = {}) {
  const open = async () => ({ ok: true, nonce: 'the nonce', sessionId: 'one', settings: {}, ...lifetime });
  const finish = vi.fn(async () => ({ ok: true }));
  const selfie = createLivenessSessionAdapter({
    run,
    client: {
      openLivenessSession: open,
      startLivenessEnrolment: open,
      proveLivenessSession: finish,
      finishLivenessEnrolment: finish,
    },
  });
  const { adapters } = createScriptedAdapters({ notifications: [buildNotification({ authlevel: 4 })] });
  const errors = [];
  const stepUp = createStepUp({ ...adapters, selfie, onError: (error) => errors.push(error) });
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  const [{ id }] = (await stepUp.getNotifications()).notifications;
  return { selfie, finish, errors, tap: () => stepUp.updateNotification(id, 'YES') };
}

describe("what Amplify's component gives to onError", () => {
  const failing = (state, message) => () => Promise.reject({ state, error: new Error(message) });

  test.each([
    ['CAMERA_ACCESS_ERROR', 'Permission denied', 'permission-denied', 'camera-denied'],
    ['CAMERA_ACCESS_ERROR', 'No real video devices found', 'unsupported', 'no-camera'],
    ['CAMERA_ACCESS_ERROR', 'Requested device not found', 'unsupported', 'no-camera'],
    ['CAMERA_ACCESS_ERROR', 'Could not start video source', 'system-cancelled', 'camera-busy'],
    ['DEFAULT_CAMERA_NOT_FOUND_ERROR', '', 'unsupported', 'no-camera'],
    ['CAMERA_FRAMERATE_ERROR', '', 'unsupported', 'camera-too-slow'],
    ['MOBILE_LANDSCAPE_ERROR', '', 'system-cancelled', 'landscape'],
    ['FACE_DISTANCE_ERROR', '', 'not-verified', 'face-too-close'],
    ['MULTIPLE_FACES_ERROR', '', 'not-verified', 'several-faces'],
    ['TIMEOUT', '', 'timeout', undefined],
    ['FRESHNESS_TIMEOUT', '', 'timeout', undefined],
  ])('%s (%s) ends a tap and an enrolment as %s', async (state, message, reason, detail) => {
    const { selfie, tap, finish } = await setUp(failing(state, message));
    for (const ending of [await tap(), await selfie.enrol()])
      expect([ending.reason, ending.detail]).toEqual([reason, detail]);
    expect(finish).not.toHaveBeenCalled();
  });

  test.each([
    ['CONNECTION_TIMEOUT', 'no-reply'],
    ['SERVER_ERROR', 'provider-unavailable'],
  ])('%s has the detail %s, and the host hears its cause', async (state, detail) => {
    const { tap, errors } = await setUp(failing(state, 'Access denied'));
    expect(await tap()).toMatchObject({ reason: 'adapter-error', detail });
    expect(errors).toMatchObject([{ cause: { state, error: { message: 'Access denied' } } }]);
  });

  test('a state that comes with no error is still read', async () => {
    const { tap } = await setUp(() => Promise.reject({ state: 'MOBILE_LANDSCAPE_ERROR', error: undefined }));
    expect(await tap()).toMatchObject({ detail: 'landscape' });
  });

  test.each([{ state: 'RUNTIME_ERROR' }, { state: 'constructor' }, new Error('Another vendor'), null])(
    '%j fails closed, and the host hears it unchanged',
    async (error) => {
      const { tap, errors } = await setUp(() => Promise.reject(error));
      expect([(await tap()).reason, errors]).toEqual(['adapter-error', [error]]);
    },
  );
});

describe("a session's lifetime", () => {
  const finishAfter = (milliseconds) =>
    vi.fn(() => new Promise((resolve) => setTimeout(resolve, milliseconds, { ok: true })));

  test.each(['tap', 'enrol'])('closes the component of a %s, and nothing is sent', async (purpose) => {
    vi.useFakeTimers();
    const run = finishAfter(200_000);
    const { selfie, tap, finish } = await setUp(run, { expiresInMs: 180_000 });
    const ending = purpose === 'tap' ? tap() : selfie.enrol();
    await vi.advanceTimersByTimeAsync(179_999);
    const [[session]] = run.mock.calls;
    expect(session).toMatchObject({ expiresInMs: 180_000, signal: { aborted: false } });
    await vi.advanceTimersByTimeAsync(1);
    expect(session.signal.aborted).toBe(true);
    expect(await ending).toMatchObject({ reason: 'not-verified', detail: 'session-expired' });
    await vi.advanceTimersByTimeAsync(60_000);
    expect(finish).not.toHaveBeenCalled();
  });

  test.each([180_000, undefined, null, '5', -1, 2 ** 31])(
    'given as %j lets a timely component finish, and leaves no timer',
    async (expiresInMs) => {
      vi.useFakeTimers();
      const { selfie } = await setUp(finishAfter(1000), { expiresInMs });
      const ending = selfie.enrol();
      await vi.advanceTimersByTimeAsync(1000);
      expect([await ending, vi.getTimerCount()]).toEqual([{ ok: true }, 0]);
    },
  );
});
