import { createVerifierClient } from 'stepup-engine/adapters/http';
import { expect, test } from 'vitest';
import { frameOf, newKey, selfieOptions, takeSelfie } from '../support/authenticators.js';
import { dump, newDatabase } from '../support/databases.js';
import { approval, requestWith } from '../support/host.js';
import { advance, eventually, start, times } from '../support/start.js';
import { guidedOptions, openCapture, opposite, poseFor, textGuide } from '../support/text-guide.js';

const face = 'the-face-of-ann';
const invalid = { reason: 'not-verified', detail: 'invalid-challenge' };

async function enrolled(options = guidedOptions()) {
  const database = await newDatabase();
  const rig = await start(database, options);
  await rig.ann.enrolFace({ frames: [frameOf(face)], approval });
  const id = await rig.bank.create();
  const call = await rig.ann.tap(id, 'TRUST');
  return {
    ...rig,
    database,
    id,
    call,
    open: (whose = face) => openCapture(rig.ann, call, whose),
    /** Fails once by the other route, to read the count. */
    counted: async () => 4 - (await takeSelfie(rig.ann, call, 'bob')).attemptsLeft,
  };
}

test('the owner passes across two instances, one movement at a time, and nothing of a frame is kept', async () => {
  const { database, ann, id, call, logs } = await enrolled();
  const capture = await openCapture([ann, (await start(database, guidedOptions())).ann], call, face);
  let reply = await capture.send();
  const turns = [];
  while (!reply.done) {
    expect(Object.keys(reply)).toEqual(['ok', 'done', 'instruction', 'step', 'timeLeftMs']);
    if (reply.instruction !== 'look-straight') turns.push(reply.step);
    reply = await capture.show(poseFor(reply.instruction));
  }
  expect(turns).toEqual([1, 2, 3, 4, 5, 6]);

  const kept = (await dump(database)) + JSON.stringify(logs);
  for (const secret of [face, btoa(face), capture.baseline.slice(0, 30)]) expect(kept).not.toContain(secret);
  const { proof } = await capture.finish(reply.digest);
  expect(await capture.finish(reply.digest)).toEqual({ ok: true, proof });
  const anew = { action: 'TRUST', nonce: capture.nonce, digest: reply.digest };
  expect(await ann.post(id, 'selfie-finish', anew)).toMatchObject(invalid);
  expect(await ann.answer(id, 'TRUST', proof)).toMatchObject({ ok: true });
});

test('framing costs nothing, and a hint is the same for the owner and a stranger', async () => {
  const { ann, call, counted } = await enrolled();
  const starts = await times(12, () => ann.guidedSelfie.start(call));
  const hint = (frame) => ann.guidedSelfie.getHint({ ...call, nonce: starts[0].nonce, frame });
  for (const fault of ['no-face', 'too-dark', 'face-too-small', 'several-faces', 'not-facing-camera'])
    expect(await hint(frameOf('', fault))).toEqual({ ok: true, guided: true, hint: fault });
  for (const whose of [face, 'bob'])
    expect(await hint(frameOf(whose))).toEqual({ ok: true, guided: true, baseline: expect.any(String) });
  expect(await hint(frameOf('', 'corrupt-image'))).toMatchObject({ ok: false, detail: 'corrupt-image' });
  expect(await counted()).toBe(0);
});

test('hints are limited for each user and route, and answering is not', async () => {
  const { ann, bob, id, call } = await enrolled();
  const { nonce } = await ann.guidedSelfie.start(call);
  const frame = btoa('/no-face');
  const replies = await times(151, () => ann.call('POST', '/face/hint', { frame }));
  expect(replies.filter(({ http }) => http === 429)).toHaveLength(1);
  const forTap = await times(151, () => ann.post(id, 'selfie-hint', { action: 'TRUST', nonce, frame }));
  expect(forTap.filter(({ http }) => http === 429)).toHaveLength(1);
  expect(await bob.call('POST', '/face/hint', { frame })).toMatchObject({ hint: 'no-face' });
  expect(await ann.answer(id, 'STOP')).toMatchObject({ ok: true });
});

test('walking away counts once, five times lock, and the fifth attempt can still pass', async () => {
  const { ann, call, open } = await enrolled();
  const leave = async () => {
    const capture = await open();
    await Promise.all([capture.send(), capture.send()]);
  };
  await times(4, leave);
  expect(await (await open()).obey()).toMatchObject({ ok: true });
  const early = await open();
  await early.send();
  await times(4, leave);
  expect(await ann.guidedSelfie.start(call)).toMatchObject({
    reason: 'locked-out',
    detail: 'selfie-locked',
  });
  expect(await early.obey()).toMatchObject({ reason: 'locked-out' });
});

test('of ten captures begun at once, five see a movement', async () => {
  const { open } = await enrolled();
  const replies = await Promise.all((await times(10, () => open())).map(({ send }) => send()));
  expect(replies.filter(({ ok }) => ok)).toHaveLength(5);
});

test.each([
  ['a stranger', 'bob', ({ show }, turn) => show(turn), 'another-person'],
  ['a stranger who takes over', face, ({ show }, turn) => show(turn, 'bob'), 'face-changed'],
  ['a turn the wrong way', face, ({ show }, turn) => show(opposite(turn)), 'wrong-movement'],
  ['a pose that no guide may give', face, ({ show }) => show('upside-down'), 'unusable'],
  [
    'a third flat turn',
    face,
    async ({ show }, turn) => {
      for (const _ of [1, 2]) expect(await show(`${turn}/flat-face`)).toMatchObject({ step: 1 });
      await show('straight');
      return show(`${turn}/flat-face`);
    },
    'flat-face',
  ],
])('%s ends it for good, and counts once', async (_, whose, act, detail) => {
  const { open, counted } = await enrolled();
  const capture = await open(whose);
  const refusal = { ok: false, detail, attemptsLeft: 4 };
  expect(await act(capture, (await capture.send()).instruction)).toMatchObject(refusal);
  expect(await capture.obey()).toMatchObject(refusal);
  await capture.reportFault();
  expect(await counted()).toBe(1);
});

test('a frame sent while another is judged waits for that verdict', async () => {
  let release;
  const watch = async (call) => {
    if (!release) await new Promise((resolve) => (release = resolve));
    return textGuide.watch(call);
  };
  const capture = await (await enrolled(guidedOptions({ watch }))).open();
  const { instruction } = await capture.send();
  const wrong = capture.show(opposite(instruction));
  await eventually(() => expect(release).toBeDefined());
  const right = capture.show(instruction);
  setTimeout(release, 100);
  expect(await Promise.all([wrong, right])).toMatchObject(Array(2).fill({ detail: 'wrong-movement' }));
});

test('a frame that comes twice or late is not judged', async () => {
  const capture = await (await enrolled()).open();
  const { instruction } = await capture.send();
  await capture.show('straight');
  for (const sequence of [0, 1])
    expect(await capture.send({ sequence, frame: frameOf(face, opposite(instruction)) })).toMatchObject({
      instruction,
      step: 1,
    });
  expect(await capture.obey()).toMatchObject({ ok: true });
});

test.each([
  [frameOf(face), { reason: 'liveness-failed', detail: 'no-movement' }],
  [frameOf('', 'no-face'), { reason: 'not-verified', detail: 'no-face' }],
])('frames do not put a deadline off: %#', async (frame, refusal) => {
  const capture = await (await enrolled(guidedOptions({}, { stepTimeoutMs: 60_000 }))).open();
  const { instruction } = await capture.send();
  advance(40_000);
  expect(await capture.send({ frame })).toMatchObject({ step: 1 });
  advance(20_001);
  expect(await capture.show(instruction)).toMatchObject({ ...refusal, attemptsLeft: 4 });
});

test('long gaps between frames put a deadline off, and a person who stays still is told so', async () => {
  const { open, counted } = await enrolled();
  const capture = await open();
  const { instruction } = await capture.send();
  advance(11_000);
  expect(await capture.show(instruction)).toMatchObject({ ok: true });
  for (const _ of [1, 2, 3]) {
    advance(3000);
    expect(await capture.show('between')).toMatchObject({ ok: true });
  }
  advance(11_001);
  expect(await capture.show('between')).toMatchObject({ detail: 'no-movement', attemptsLeft: 4 });
  expect(await counted()).toBe(1);
});

test.each([
  ['the turn that was asked for', (turn) => turn],
  ['the other turn', opposite],
])('after 20 s without a frame, %s is not judged, and the attempt is given back once', async (_, pick) => {
  const { open, counted } = await enrolled();
  await (await open()).send();
  const capture = await open();
  const { instruction } = await capture.send();
  advance(20_001);
  const refusal = { reason: 'not-verified', detail: 'slow-connection', attemptsLeft: 4 };
  expect(await times(2, () => capture.show(pick(instruction)))).toMatchObject([refusal, refusal]);
  expect(await capture.obey()).toMatchObject(refusal);
  await capture.reportFault();
  expect(await counted()).toBe(1);
});

test('a slow link gives attempts back only four times, and says so', async () => {
  const { open, counted } = await enrolled();
  const attemptsLeft = [];
  for (let round = 0; round < 6; round++) {
    const capture = await open();
    await capture.send();
    advance(20_001);
    attemptsLeft.push((await capture.show('straight')).attemptsLeft);
  }
  expect(attemptsLeft).toEqual([5, 5, 5, 5, 4, 3]);
  expect(await counted()).toBe(2);
});

test("a provider's own `slow-connection` gives nothing back", async () => {
  const watch = async () => ({ ok: false, reason: 'unusable', detail: 'slow-connection' });
  const { open, counted } = await enrolled(guidedOptions({ watch }));
  expect(await (await open()).obey()).toMatchObject({ attemptsLeft: 4 });
  expect(await counted()).toBe(1);
});

test.each([
  [undefined, 8000],
  [10, 8000],
  [15_000, 15_000],
  [3_600_000, 20_000],
])('an app that asks for %s ms a step gets %i', async (stepTimeoutMs, given) => {
  const { ann, call } = await enrolled();
  const { timeLeftMs } = await (await openCapture(ann, { ...call, stepTimeoutMs }, face)).send();
  expect(timeLeftMs).toBeLessThanOrEqual(given);
  expect(timeLeftMs).toBeGreaterThan(given - 4000);
});

test('only a finished capture, with its own baseline, digest and tap, gives a proof', async () => {
  const { ann, bank, call, open } = await enrolled();
  const [capture, other] = await times(2, () => open());
  const second = await ann.guidedSelfie.getHint({ ...call, nonce: capture.nonce, frame: frameOf(face) });
  expect(await capture.send({ baseline: other.baseline })).toMatchObject(invalid);
  expect(await capture.send(await ann.tap(await bank.create(), 'TRUST'))).toMatchObject(invalid);
  let reply = await capture.send();
  expect(await capture.send({ baseline: second.baseline })).toMatchObject(invalid);
  while (!reply.done) reply = await capture.show(poseFor(reply.instruction));
  expect(await capture.finish(btoa('another digest'))).toMatchObject(invalid);

  await other.send();
  const first = await crypto.subtle.digest('SHA-256', Buffer.from(other.baseline, 'base64'));
  expect(await other.finish(Buffer.from(first).toString('base64'))).toMatchObject(invalid);
});

test('the signature and the number come before the camera opens, and each frame is signed', async () => {
  const { url, ann, bank } = await enrolled({ ...guidedOptions(), requireSignature: true });
  const signer = newKey();
  await ann.enrolKey({ kind: 'software-key', publicKey: signer.publicKey, approval });
  const actions = [
    { label: 'Pay', action: 'TRUST', authlevel: 4, authenticator: 'ServerBiometric', match_number: true },
    { label: 'Stop', action: 'STOP', authlevel: 0 },
  ];
  const { notification_uuid: id, match_number: number } = await bank.generate(requestWith({ actions }));
  const call = { ...(await ann.tap(id, 'TRUST')), number };
  let swapped = {};
  const onTheWay = (to, init) =>
    fetch(to, { ...init, body: JSON.stringify({ ...JSON.parse(init.body), ...swapped }) });
  const phone = createVerifierClient({ url, headers: ann.headers, signer, fetch: onTheWay });

  expect(await ann.guidedSelfie.start(call)).toMatchObject({ detail: 'signature-required' });
  expect(await phone.guidedSelfie.start({ ...call, number: `${number}0` })).toMatchObject({
    detail: 'wrong-number',
  });
  const capture = await openCapture(phone, call, face);
  await capture.send();
  swapped = { frame: btoa('bob/straight') };
  expect(await capture.show('straight')).toMatchObject({ detail: 'invalid-signature' });
  swapped = {};
  expect(await capture.obey()).toMatchObject({ ok: true });
});

test('a face that is deleted midway proves nothing', async () => {
  const { ann, open } = await enrolled();
  const capture = await open();
  await capture.send();
  await ann.deleteFace();
  expect(await capture.obey()).toMatchObject({ reason: 'not-enrolled' });
});

test.each([
  ['throws', () => Promise.reject(new Error('Down'))],
  ['hangs', () => new Promise(() => {})],
])('a guide that %s loses one frame, and the capture goes on', async (_, fail) => {
  const results = [fail];
  const watch = (call) => (results.shift() ?? textGuide.watch)(call);
  const { open } = await enrolled({ ...guidedOptions({ watch }), limits: { hookTimeoutMs: 200 } });
  const capture = await open();
  await capture.send();
  await expect(capture.show('straight')).rejects.toThrow(/503/);
  expect(await capture.obey()).toMatchObject({ ok: true });
});

test('a reported fault gives its attempt back once, and only four times', async () => {
  const { open, counted } = await enrolled();
  for (let round = 0; round < 6; round++) {
    const capture = await open();
    await capture.send();
    await times(2, capture.reportFault);
    expect(await capture.send()).toMatchObject(invalid);
  }
  expect(await counted()).toBe(2);
});

test('with a provider that cannot guide, the start checks the same and counts nothing', async () => {
  const { ann, bob, bank, call } = await enrolled({ selfie: selfieOptions });
  expect(await times(11, () => ann.guidedSelfie.start(call))).toEqual(
    Array(11).fill({ ok: true, guided: false, steps: 6 }),
  );
  expect(await ann.guidedSelfie.getEnrolmentHint({ frame: frameOf(face) })).toEqual({
    ok: true,
    guided: false,
  });
  const bobs = await bob.tap(await bank.create({ user_id: 'bob' }), 'TRUST');
  expect(await bob.guidedSelfie.start(bobs)).toMatchObject({ reason: 'not-enrolled' });
  await times(10, () => ann.getSelfieChallenge(call));
  expect(await ann.guidedSelfie.start(call)).toMatchObject({ detail: 'selfie-challenge-locked' });
});
