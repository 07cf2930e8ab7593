// The exact limits of the camera charts' guards and delays, which a generated path cannot check.
import { setImmediate } from 'node:timers/promises';
import { createStepUp } from 'stepup-engine';
import { buildNotification, createScriptedAdapters } from 'stepup-engine/testing';
import { describe, expect, test } from 'vitest';
import { createSpy } from '../support/leaks.js';
import { createRig, errors, verdicts } from './capture-rig.js';

const tooSlow = { ok: false, reason: 'not-verified', detail: 'slow-connection' };
const guidedSelfie = { nonce: 'n', digest: 'd' };
const lastRequest = (rig) => rig.requests.at(-1);

async function startFraming(options) {
  const rig = createRig(options);
  await rig.reachFraming();
  return rig;
}

/** `roundTripMs` is how long the last hint took. */
async function startMovements(roundTripMs, options) {
  const rig = await startFraming(options);
  await rig.frameFace(verdicts.goodFrame, roundTripMs);
  return rig;
}

describe('a request', () => {
  test('is tried five times, with growing timeouts and pauses, and then gives its error', async () => {
    const rig = createRig();
    await rig.validate(guidedSelfie);
    const waits = [];
    while (rig.results.length === 0) {
      waits.push(...rig.clock.timers());
      expect(lastRequest(rig).call.signal.aborted).toBe(false);
      await rig.fireTimer();
      expect(lastRequest(rig).call.signal.aborted).toBe(true);
      await rig.reply(errors.lost);
      waits.push(...rig.clock.timers());
      if (rig.results.length === 0) await rig.fireTimer();
    }
    expect(waits).toEqual([4000, 500, 8000, 1000, 16_000, 1500, 25_000, 2000, 25_000]);
    expect(rig.results).toEqual([errors.lost]);
  });

  test.each([
    [1999, 4000],
    [3000, 6000],
    [9000, 15_000],
  ])('after a round trip of %i ms may take %i ms', async (roundTripMs, timeoutMs) => {
    const rig = await startFraming();
    await rig.judgeFrame(verdicts.hint, roundTripMs);
    await rig.fireTimer();
    await rig.takeFrame();
    expect(rig.clock.timers()).toEqual([timeoutMs]);
  });

  test.each([
    ['a silence', 14_999, errors.lost, []],
    ['a silence', 15_000, errors.lost, [tooSlow]],
    ['a 500', 15_000, errors.status(500), []],
    ['a 499', 0, errors.status(499), [{ cause: { status: 499 } }]],
    ['a 400', 9999, errors.status(400), [{ cause: { status: 400 } }]],
    ['a 400', 10_000, errors.status(400), [tooSlow]],
  ])(
    'with a frame that ends in %s after %i ms is retried or ends the call',
    async (_, ms, error, results) => {
      const rig = await startFraming();
      await rig.judgeFrame(error, ms);
      expect(rig.results).toMatchObject(results);
    },
  );

  test('takes a new frame for each try, and a quick failure does not make a slow link look fast', async () => {
    const rig = await startFraming();
    await rig.judgeFrame(errors.lost, 2000);
    await rig.fireTimer();
    await rig.judgeFrame(errors.lost);
    await rig.fireTimer();
    await rig.takeFrame();
    expect(rig.requests.slice(1).map(({ call }) => call.frame.at(-1))).toEqual(['1', '2', '3']);
    expect(rig.pictures.map(({ quality }) => quality)).toEqual([0.85, 0.5, 0.5]);
  });

  test('lowers the quality after more than 1.5 s, until one takes at most 0.4 s', async () => {
    const rig = await startFraming();
    for (const tookMs of [1500, 1501, 401, 400]) {
      await rig.judgeFrame(verdicts.hint, tookMs);
      await rig.fireTimer();
    }
    expect(rig.pictures.map(({ quality }) => quality)).toEqual([0.85, 0.85, 0.5, 0.5, 0.85]);
  });

  test('that uploads a timed selfie has no timer and no second try', async () => {
    const rig = createRig();
    await rig.validate({ nonce: 'n', baseline: [], steps: [] });
    expect(rig.clock.timers()).toEqual([]);
    await rig.reply(errors.lost);
    expect(rig.results).toEqual([errors.lost]);
  });
});

describe('framing', () => {
  test.each([
    [120, 380],
    [700, 0],
    [-5000, 500],
  ])('after a hint that took %i ms by the clock pauses for %i ms', async (tookMs, pauseMs) => {
    const rig = await startFraming();
    await rig.judgeFrame(verdicts.hint);
    await rig.fireTimer();
    await rig.judgeFrame(verdicts.hint, tookMs);
    expect(rig.clock.timers()).toEqual([pauseMs]);
  });

  test('needs three good frames in a row, and measures turns from the last', async () => {
    const rig = await startFraming();
    await rig.frameFace(verdicts.hint);
    await rig.fireTimer();
    await rig.frameFace({ ...verdicts.goodFrame, baseline: 'last' });
    expect(rig.requests.map(({ name }) => name)).toEqual(['start', ...Array(6).fill('getHint'), 'advance']);
    expect(lastRequest(rig).call).toMatchObject({ baseline: 'last', sequence: 0, frame: undefined });
  });

  test.each([
    [1000, 29_999, verdicts.hint, []],
    [1000, 30_000, verdicts.hint, [{ reason: 'not-verified', detail: 'no-face' }]],
    [1000, 30_000, verdicts.goodFrame, []],
    [5000, 49_999, verdicts.hint, []],
    [5000, 50_000, verdicts.hint, [{ detail: 'no-face' }]],
  ])('with a stepMs of %i, after %i ms, gives up only on a late hint', async (stepMs, ms, reply, results) => {
    const rig = await startFraming({ stepMs });
    await rig.judgeFrame(reply, ms);
    expect(rig.results).toMatchObject(results);
  });

  test.each([
    [6000, 'advance', []],
    [6001, 'getHint', [tooSlow]],
  ])('that ends with a round trip of %i ms has %s as its last request', async (ms, name, results) => {
    const rig = await startMovements(ms);
    expect([lastRequest(rig).name, rig.results, rig.faultReports]).toMatchObject([name, results, []]);
  });

  test('of an enrolment needs neither a fast link nor a baseline, and spares the first wait', async () => {
    const rig = createRig();
    await rig.enrol();
    await rig.openCamera();
    await rig.frameFace(verdicts.noBaseline, 7000);
    expect(await rig.pose()).toEqual([0, 450, 450]);
    expect([lastRequest(rig).name, rig.isOn()]).toEqual(['enrolFace', false]);
    expect(rig.adapter.getSnapshot()).toEqual({ status: 'checking' });
  });
});

describe('the movements', () => {
  test('send a frame every 100 ms, and do not wait for the person on a fast link', async () => {
    const rig = await startMovements(0);
    await rig.reply(verdicts.turn(1), 70);
    expect(rig.clock.timers()).toEqual([100]);
    await rig.fireTimer();
    await rig.judgeFrame(verdicts.turn(2), 30);
    expect(rig.clock.timers()).toEqual([70]);
  });

  test('on a slow link wait for the person after a new instruction, and only then', async () => {
    const rig = await startMovements(2000, { stepMs: 5000 });
    await rig.reply(verdicts.turn(1));
    const waits = rig.clock.timers();
    expect(rig.adapter.getSnapshot().preview).toMatchObject({ instruction: 'turn-left', step: 1, steps: 2 });
    for (const reply of [
      verdicts.turn(1),
      verdicts.turn(2),
      verdicts.turn(2, { instruction: 'look-straight' }),
    ]) {
      const taken = rig.pictures.length;
      while (rig.pictures.length === taken) await rig.fireTimer();
      await rig.judgeFrame(reply, 2000);
      waits.push(...rig.clock.timers());
    }
    expect(waits).toEqual([2000, 0, 2000, 2000]);
  });

  test.each([
    ['a pass', (rig) => rig.reply(verdicts.done), 0],
    ['a refusal', (rig) => rig.reply(verdicts.refusal), 0],
    ['a cancel', (rig) => rig.cancel(), 0],
    ['an error', (rig) => rig.reply(errors.status(401)), 1],
    ['a broken camera', (rig) => rig.breakCamera(), 1],
  ])('ask for the attempt back only after a fault: %s', async (_, end, reports) => {
    const rig = await startMovements(0);
    await end(rig);
    rig.expectCleanEnd();
    expect(rig.faultReports).toMatchObject(
      Array(reports).fill({ nonce: verdicts.guided.nonce, signal: { aborted: false } }),
    );
  });
});

describe('a timed capture', () => {
  async function startRoutine(expiresInMs, promptMs = 0) {
    const rig = createRig({ canGuide: false });
    await rig.capture();
    await rig.reply({ ...verdicts.challenge, expiresInMs }, 100);
    rig.clock.sleep(promptMs);
    await rig.openCamera();
    return rig;
  }

  test('keeps its schedule, and groups the frames by movement', async () => {
    const rig = await startRoutine(120_000);
    expect(await rig.pose()).toEqual([2700, 1200, 900, 900, 1500, 1200, 900, 900]);
    const frames = (...numbers) => numbers.map((number) => `SECRET frame ${number}`);
    const selfie = {
      nonce: verdicts.challenge.nonce,
      baseline: frames(1),
      steps: [frames(2, 3, 4), frames(5, 6, 7)],
    };
    expect(rig.results).toEqual([{ ok: true, selfie }]);
  });

  // The challenge took 100 ms, the routine takes 10.2 s, and 10 s are kept for the upload.
  test.each([
    [9700, 1],
    [9701, 2],
  ])('whose permission prompt takes %i ms of a 30 s challenge asks for %i', async (promptMs, challenges) => {
    expect((await startRoutine(30_000, promptMs)).requests).toHaveLength(challenges);
  });
});

describe('under an engine', () => {
  async function tap() {
    const rig = createRig();
    const spy = createSpy();
    const parents = {};
    const { adapters } = createScriptedAdapters({ notifications: [buildNotification({ authlevel: 4 })] });
    function inspect(event) {
      spy.inspect(event);
      if (event.type === '@xstate.actor') parents[event.actorRef.id] = event.actorRef._parent?.id;
    }
    const stepUp = createStepUp({ ...adapters, selfie: rig.adapter, clock: rig.clock, inspect });
    const [{ id }] = (await stepUp.getNotifications()).notifications;
    const outcome = stepUp.updateNotification(id, 'YES');
    stepUp.setIDVSelfieProcessStartConfirmation(true);
    await rig.reply(verdicts.guided);
    await rig.openCamera();
    return { rig, stepUp, outcome, parents, spy };
  }

  test("the charts are children of level 4's call, run on its clock, and show its inspector no secret", async () => {
    const { rig, outcome, parents, spy } = await tap();
    await rig.frameFace();
    await rig.reply(verdicts.done);
    await rig.reply(errors.lost);
    expect(rig.clock.timers()[0]).toBe(500);
    await rig.fireTimer();
    await rig.reply(verdicts.proof);
    expect(await outcome).toMatchObject({ status: 'submitted' });
    expect(parents).toMatchObject({ selfieCapture: 'capture', framing: 'selfieCapture', hint: 'framing' });
    expect([rig.isOn(), rig.clock.timers(), spy.leaks()]).toEqual([false, [], []]);
  });

  test('a cancel from a listener, while a chart is busy, leaves no camera, timer or request', async () => {
    const { rig, stepUp, outcome } = await tap();
    rig.adapter.subscribe(({ preview }) => preview?.hint && stepUp.cancel());
    await rig.judgeFrame(verdicts.hint);
    expect(await outcome).toMatchObject({ status: 'cancelled' });
    await setImmediate();
    expect([rig.isOn(), rig.clock.timers(), rig.requests.length]).toEqual([false, [], 2]);
  });
});

test('a chart that throws releases the camera and rejects the call', async () => {
  const rig = await startFraming();
  await rig.takeFrame();
  const broken = new Error('The clock is broken.');
  rig.clock.setTimeout = () => {
    throw broken;
  };
  await rig.reply(verdicts.hint);
  rig.expectCleanEnd();
  expect(rig.results).toEqual([broken]);
});
