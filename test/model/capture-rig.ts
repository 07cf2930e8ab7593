// The Expo adapter on a manual clock. Its camera and its verifier do nothing until a test tells them to.
import { setImmediate } from 'node:timers/promises';
import { StepUpError } from 'stepup-engine';
import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
import { createManualClock } from 'stepup-engine/testing';
import { expect } from 'vitest';
import { createActor, fromPromise } from 'xstate';
import { setCallingActor } from '../../src/protocol/calling-actor.js';
import { createSpy, textsIn } from '../support/leaks.js';

export const verdicts = {
  guided: { ok: true, guided: true, nonce: 'SECRET nonce', steps: 2 },
  unguided: { ok: true, guided: false },
  challenge: {
    ok: true,
    nonce: 'SECRET nonce',
    movements: ['turn-left', 'turn-right'],
    expiresInMs: 120_000,
  },
  goodFrame: { ok: true, guided: true, baseline: 'SECRET baseline' },
  noBaseline: { ok: true, guided: true },
  hint: { ok: true, guided: true, hint: 'no-face' },
  turn: (step, fields) => ({
    ok: true,
    done: false,
    instruction: 'turn-left',
    step,
    timeLeftMs: 8000,
    ...fields,
  }),
  done: { ok: true, done: true, digest: 'SECRET digest' },
  proof: { ok: true, proof: 'SECRET proof' },
  refusal: { ok: false, reason: 'locked-out', detail: 'selfie-locked', message: 'SECRET message' },
};

export const errors = {
  lost: new StepUpError('no-reply', 'SECRET error'),
  status: (status) => new StepUpError('invalid-reply', 'SECRET error', { cause: { status } }),
};

export function createRig({ canGuide = true, stepMs, inspect } = {}) {
  const clock = createManualClock();
  const spy = createSpy({ deep: false });
  const controller = new AbortController();
  const requests = [];
  const faultReports = [];
  const results = [];
  const pictures = [];
  let permission;
  let props;
  let isOn = false;

  const wait = (name) => (call) =>
    new Promise((resolve, reject) => requests.push({ name, call, resolve, reject }));
  const waitFor = (...names) => Object.fromEntries(names.map((name) => [name, wait(name)]));
  const guidedSelfie = {
    ...waitFor('start', 'getHint', 'getEnrolmentHint', 'advance'),
    reportFault: async (call) => faultReports.push(call),
  };
  const adapter = createExpoCameraAdapter({
    client: {
      ...waitFor('getSelfieChallenge', 'proveSelfie', 'enrolFace'),
      ...(canGuide && { guidedSelfie }),
    },
    stepMs,
    File: class {},
    camera: {
      requestCameraPermissionsAsync: () =>
        new Promise((resolve) => {
          permission = resolve;
        }),
    },
  });
  adapter.subscribe(({ preview }) => {
    if (!preview || props) return;
    props = preview.props;
    isOn = true;
    props.ref({
      takePictureAsync: ({ quality }) => new Promise((resolve) => pictures.push({ quality, resolve })),
      async pausePreview() {
        isOn = false;
      },
    });
  });

  /** Each event that a chart has handled, with the state that it led to. */
  const history = [];
  function observe(inspected) {
    inspect?.(inspected);
    const { type, snapshot, event } = inspected;
    if (type !== '@xstate.snapshot') return;
    // A deep spy walks every chart's definition at each event, which is too slow for hundreds of paths.
    spy.inspect(inspected);
    for (const text of textsIn([event, snapshot.context, snapshot.input, snapshot.output]))
      spy.texts.add(text);
    if (snapshot.machine)
      history.push({ chart: snapshot.machine.id, event: event.type, state: snapshot.value });
  }
  const call = {
    notification: { id: 'SECRET text' },
    action: {},
    camera: 'front',
    signal: controller.signal,
  };

  const act =
    (action) =>
    async (...args) => {
      action(...args);
      await setImmediate();
    };
  const begin = (work) =>
    act((...args) => {
      const keep = (result) => results.push(result);
      const caller = createActor(
        fromPromise(() => new Promise(() => {})),
        { clock, inspect: observe },
      );
      setCallingActor(controller.signal, caller.start());
      work(...args).then(keep, keep);
    });

  const rig = {
    adapter,
    clock,
    requests,
    faultReports,
    results,
    pictures,
    history,
    isOn: () => isOn,
    capture: begin(() => adapter.capture(call)),
    enrol: begin(() => adapter.enrol({ approval: 'SECRET approval', signal: controller.signal })),
    validate: begin((selfie) => adapter.validate({ ...call, selfie })),
    cancel: act(() => controller.abort()),
    allow: act(() => permission({ granted: true })),
    warmUp: act(() => props.onCameraReady()),
    breakCamera: act(() => (props ? props.onMountError({ message: 'SECRET error' }) : permission({}))),
    takeFrame: act(() => pictures.at(-1).resolve({ base64: `SECRET frame ${pictures.length}` })),
    fireTimer: act(() => clock.advance(clock.timers()[0])),

    /** Settles the last request with a verdict or an error. */
    reply: act((reply, tookMs = 0) => {
      clock.sleep(tookMs);
      requests.at(-1)[reply instanceof Error ? 'reject' : 'resolve'](reply);
    }),
    async judgeFrame(reply, tookMs) {
      await rig.takeFrame();
      await rig.reply(reply, tookMs);
    },
    async openCamera() {
      await rig.allow();
      await rig.warmUp();
    },
    async reachFraming() {
      await rig.capture();
      await rig.reply(verdicts.guided);
      await rig.openCamera();
    },
    /** Gives three frames that need no hint. `reply` and `tookMs` are the last one's. */
    async frameFace(reply = verdicts.goodFrame, tookMs = 0) {
      for (const _ of [1, 2]) {
        await rig.judgeFrame(verdicts.goodFrame);
        await rig.fireTimer();
      }
      await rig.judgeFrame(reply, tookMs);
    },
    /** Follows a timed routine to its end, and returns each wait. */
    async pose() {
      const waits = [];
      while (clock.timers().length > 0) {
        const taken = pictures.length;
        waits.push(Math.round(clock.timers()[0]));
        await rig.fireTimer();
        if (pictures.length > taken) await rig.takeFrame();
      }
      return waits;
    },

    expectCleanEnd() {
      expect({ results: results.length, isOn, timers: clock.timers(), leaks: spy.leaks() }).toEqual({
        results: 1,
        isOn: false,
        timers: [],
        leaks: [],
      });
      expect(adapter.getSnapshot().status).toBe('idle');
    },
  };
  return rig;
}
