// The real provider, one frame at a time.
import sharp from 'sharp';
import { createFaceProvider } from 'stepup-verifier/face';
import { afterAll, beforeAll, expect, test } from 'vitest';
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
