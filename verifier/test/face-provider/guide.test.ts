// The real provider, one frame at a time.
import sharp from 'sharp';
import { createFaceProvider } from 'stepup-verifier/face';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sideBySide, still, tilt } from '../../../test/support/face-media.js';
import { patient, poses, signal, templateFrom } from './selfies.js';

let provider;
let template;
let baseline;
const frame = (frame) => provider.guide.frame({ frame, signal });
const watch = (frame, changes) => provider.guide.watch({ template, baseline, frame, signal, ...changes });

beforeAll(async () => {
  provider = await createFaceProvider(patient);
  template = await templateFrom(provider);
  ({ baseline } = await frame(poses.straight));
});
afterAll(() => provider?.close());

const farAway = async () =>
  sharp({ create: { width: 640, height: 480, channels: 3, background: 'grey' } })
    .composite([{ input: await sharp(poses.straight).resize(120).toBuffer() }])
    .jpeg()
    .toBuffer();

test.each([
  ['no-face', () => still('skullmask')],
  ['too-dark', () => sharp(poses.straight).linear(0.12).toBuffer()],
  ['face-too-small', farAway],
  ['several-faces', () => sideBySide(poses.straight, still('cage'))],
  ['corrupt-image', () => Buffer.from('not an image')],
])('framing says %s', async (detail, picture) => {
  expect(await frame(await picture())).toEqual({ ok: false, reason: 'unusable', detail });
});

test.each(['straight', 'turn-left', 'turn-right'])('it sees the owner %s', async (pose) => {
  expect(await watch(poses[pose])).toEqual({ ok: true, pose });
});

// With expo-camera, gravity decides which side is up, so a phone that lies flat may turn any frame.
describe.each([90, 180, 270])('frames that are turned by %i degrees', (degrees) => {
  const turned = (picture) => sharp(picture).rotate(degrees).jpeg().toBuffer();

  test.each(['straight', 'turn-left', 'turn-right'])('show the owner %s all the same', async (pose) => {
    expect(await watch(await turned(poses[pose]))).toEqual({ ok: true, pose });
  });

  test('give a baseline that upright turns are measured from', async () => {
    const rest = await frame(await turned(poses.straight));
    expect(await watch(poses['turn-left'], { baseline: rest.baseline })).toEqual({
      ok: true,
      pose: 'turn-left',
    });
  });

  test('enrol a face that fills the picture, which its upright photo then matches', async () => {
    const photo = still('audrey_crop');
    const enrolled = await provider.enrol({ frames: [await turned(photo)], signal });
    const rest = await frame(photo);
    expect(await watch(photo, { template: enrolled.template, baseline: rest.baseline })).toEqual({
      ok: true,
      pose: 'straight',
    });
  });

  test('hide no second face', async () => {
    const pair = await turned(await sideBySide(poses.straight, still('cage')));
    expect(await frame(pair)).toMatchObject({ detail: 'several-faces' });
  });

  test('keep left and right where an EXIF tag tells how to turn them back, as on iOS', async () => {
    const orientation = { 90: 8, 180: 3, 270: 6 }[degrees];
    const tagged = sharp(await turned(poses['turn-left'])).withMetadata({ orientation });
    expect(await watch(await tagged.toBuffer())).toEqual({ ok: true, pose: 'turn-left' });
  });
});

test.each([0, 90, 180, 270])(
  'a mirrored frame has one reading, also when turned by %i degrees',
  async (degrees) => {
    const mirrored = async (picture) =>
      sharp(await sharp(picture).flop().toBuffer())
        .rotate(degrees)
        .toBuffer();
    const rest = await frame(await mirrored(poses.straight));
    expect(await watch(await mirrored(poses['turn-left']), { baseline: rest.baseline })).toMatchObject({
      pose: 'turn-right',
    });
  },
);

test.each(['straight', 'turn-left', 'turn-right'])('it sees the owner %s in a light frame', async (pose) => {
  const light = await sharp(poses[pose]).resize(640).jpeg({ quality: 50 }).toBuffer();
  expect(await watch(light)).toEqual({ ok: true, pose });
});

test("a stranger's baseline is taken, and refused with the first frame that counts", async () => {
  const strangers = await frame(still('cage'));
  expect(await watch(poses['turn-left'], { baseline: strangers.baseline })).toMatchObject({
    detail: 'another-person',
  });
});

test('a tilted photo that reads as a turn is doubted', async () => {
  const flat = await frame(await tilt(poses.straight, 0, { bend: 1.5 }));
  expect(
    await watch(await tilt(poses.straight, 35, { bend: 1.5 }), { baseline: flat.baseline }),
  ).toMatchObject({
    doubt: 'flat-face',
  });
});

test("a host's copy with its own verify does not guide around it", () => {
  expect({ ...provider, verify() {} }.guide).toBeUndefined();
});
