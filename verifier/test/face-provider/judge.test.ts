import sharp from 'sharp';
import { createFaceProvider } from 'stepup-verifier/face';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sideBySide, still, tilt } from '../../../test/support/face-media.js';
import { patient, poses, selfieOf, signal, templateFrom } from './selfies.js';

const [left, right] = ['turn-left', 'turn-right'];
const stranger = still('cage');
let provider;
let template;

beforeAll(async () => {
  provider = await createFaceProvider(patient);
  template = await templateFrom(provider);
});
afterAll(() => provider.close());

const told = ({ ok, reason, detail }) => (ok ? 'passed' : `${reason} ${detail}`);
const verify = async (selfie) => told(await provider.verify({ template, selfie, signal }));
const enrol = async (...frames) => told(await provider.enrol({ frames, signal }));
const blank = (width, height) => sharp({ create: { width, height, channels: 3, background: 'grey' } });

describe('identity', () => {
  test('another person is a mismatch', async () => {
    expect(await verify({ ...selfieOf([left]), baseline: [stranger] })).toBe('face-mismatch another-person');
  });

  test('one frame of another person is a mismatch, also after every movement was seen', async () => {
    const selfie = selfieOf([left], () => [poses[left], stranger]);
    expect(await verify(selfie)).toBe('face-mismatch face-changed');
  });

  test.each([
    ['empty', new Uint8Array()],
    ['too short', new Uint8Array(508)],
    ['not numbers', new Uint8Array(512).fill(255)],
  ])('a template that is %s matches nobody', async (_, template) => {
    const check = provider.verify({ template, selfie: selfieOf([left]), signal });
    await expect(check).rejects.toMatchObject({ code: 'invalid-template' });
  });

  test('a template is read wherever it lies in its buffer', async () => {
    const shifted = Uint8Array.of(0, ...template).subarray(1);
    expect(await provider.verify({ template: shifted, selfie: selfieOf([left]), signal })).toEqual({
      ok: true,
    });
  });
});

describe('liveness', () => {
  const challenges = [left, right].flatMap((first) => [left, right].map((second) => [first, second]));

  test.each(challenges)('%s then %s passes', async (...movements) => {
    expect(await verify(selfieOf(movements))).toBe('passed');
  });

  test.each(challenges)('turning both ways in each step does not answer %s then %s', async (...movements) => {
    const selfie = selfieOf(movements, () => [poses[left], poses[right]]);
    expect(await verify(selfie)).toBe('liveness-failed wrong-movement');
  });

  test('the right movements in the wrong order fail', async () => {
    const selfie = selfieOf([left, right], (_, index) => [poses[[right, left][index]]]);
    expect(await verify(selfie)).toBe('liveness-failed wrong-movement');
  });

  test('the last movement counts as much as the first', async () => {
    const selfie = selfieOf([left, right], (movement, index) => [index ? poses.straight : poses[movement]]);
    expect(await verify(selfie)).toBe('liveness-failed no-movement');
  });

  test('a still photo fails, also one of a turned head', async () => {
    const selfie = { ...selfieOf([left]), baseline: [poses[left]] };
    expect(await verify(selfie)).toBe('liveness-failed no-movement');
  });

  test.each([
    [left, 45, 0],
    [right, -35, 0],
    [left, 35, 1.5],
    [right, -35, 1.5],
  ])('a print cannot %s by a tilt of %i degrees, with a bend of %d', async (movement, degrees, bend) => {
    const [baseline, frame] = await Promise.all([0, degrees].map((by) => tilt(poses.straight, by, { bend })));
    const selfie = { baseline: [baseline], steps: [{ movement, frames: [frame] }] };
    expect(await verify(selfie)).toBe('liveness-failed flat-face');
  });

  test('no movement, or one that it does not know, is no pass', async () => {
    expect(await verify(selfieOf([]))).toBe('liveness-failed no-movement');
    expect(await verify(selfieOf(['nod'], () => [poses[left]]))).toBe('liveness-failed no-movement');
  });
});

describe('a frame that cannot be judged fails an enrolment and a check', () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
  test.each([
    ['no face', 'no-face', () => blank(640, 480).jpeg().toBuffer()],
    ['one pixel', 'no-face', () => blank(1, 1).png().toBuffer()],
    ['two faces', 'several-faces', () => sideBySide(poses.straight, stranger)],
    ['one face twice', 'several-faces', () => sideBySide(poses.straight, poses.straight)],
    ['a tiny face', 'face-too-small', () => sharp(poses.straight).resize(120).toBuffer()],
    ['no bytes', 'corrupt-image', () => new Uint8Array()],
    ['text', 'corrupt-image', () => Buffer.from('not an image')],
    ['half a JPEG', 'corrupt-image', () => poses.straight.subarray(0, poses.straight.length / 2)],
    ['an SVG', 'corrupt-image', () => Buffer.from(svg)],
    ['a TIFF', 'corrupt-image', () => sharp(poses.straight).tiff().toBuffer()],
    ['too many pixels in few bytes', 'image-too-large', () => blank(2049, 2048).png().toBuffer()],
    ['too many bytes', 'image-too-large', () => Buffer.concat([poses.straight], 1024 * 1024 + 1)],
  ])('%s: %s', async (_, detail, make) => {
    const frame = await make();
    expect(await enrol(frame)).toBe(`unusable ${detail}`);
    expect(await verify(selfieOf([left], () => [poses[left], frame]))).toBe(`unusable ${detail}`);
  });

  test('so do too few frames and too many', async () => {
    expect(await enrol()).toBe('unusable too-few-frames');
    expect(await verify({ ...selfieOf([left]), baseline: [] })).toBe('unusable too-few-frames');
    expect(await verify(selfieOf([left], () => []))).toBe('unusable too-few-frames');
    expect(await verify(selfieOf([left], () => Array(32).fill(poses[left])))).toBe(
      'unusable too-many-frames',
    );
  });
});

describe('an enrolment', () => {
  test('of two people is refused', async () => {
    expect(await enrol(poses.straight, stranger)).toBe('unusable face-changed');
  });

  test.each([
    ['a PNG with transparency', (image) => image.ensureAlpha().png()],
    ['a grey JPEG', (image) => image.toColourspace('b-w').jpeg()],
    ['a 16-bit PNG', (image) => image.resize(320).toColourspace('rgb16').png()],
    ['a full-HD frame', (image) => image.resize(1920, 1080, { fit: 'contain' }).jpeg()],
    ["a phone's sideways JPEG", (image) => image.rotate(270).withMetadata({ orientation: 6 }).jpeg()],
    ['a head that leans', (image) => image.rotate(25).jpeg()],
    [
      'a face that fills the picture',
      (image) => image.resize(1000, 1000).extract({ left: 200, top: 250, width: 600, height: 650 }).jpeg(),
    ],
  ])('sees the same person in %s', async (_, convert) => {
    expect(await enrol(poses.enrolled, await convert(sharp(poses.straight)).toBuffer())).toBe('passed');
  });

  test('and a baseline must face the camera', async () => {
    const aside = await tilt(poses[left], 35);
    expect(await enrol(aside)).toBe('unusable not-facing-camera');
    expect(await verify({ ...selfieOf([right]), baseline: [aside] })).toBe('unusable not-facing-camera');
  });
});
