// expo-camera's stand-in with real JPEGs, before the real verifier and provider.
import { randomBytes } from 'node:crypto';
import { createFaceProvider } from 'stepup-verifier/face';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { patient, poses } from '../../verifier/test/face-provider/selfies.js';
import { approval } from '../../verifier/test/support/host.js';
import { start } from '../../verifier/test/support/start.js';
import { expo } from './phones.js';

const { straight, 'turn-left': left, 'turn-right': right } = poses;
const upsideDown = { os: 'android', held: 0, isFlat: true, lastTilt: 180 };
let provider;

beforeAll(async () => {
  provider = await createFaceProvider(patient);
});
afterAll(() => provider?.close());

async function takeSelfie(posture, turns) {
  const { ann, bank } = await start(undefined, {
    selfie: { provider, templateKeys: [randomBytes(32)], movements: 2 },
    limits: { hookTimeoutMs: patient.timeoutMs },
  });
  await ann.enrolFace({ frames: [poses.enrolled], approval });
  const { adapter } = expo({ client: ann, posture, scenes: { 'look-straight': straight, ...turns } });
  const call = { ...(await ann.tap(await bank.create(), 'TRUST')), camera: 'front' };
  const capture = await adapter.capture(call);
  return capture.ok ? adapter.validate({ ...call, selfie: capture.selfie }) : capture;
}

test.each([
  ['an iPad that lies flat in landscape', { os: 'ios', held: 90, isFlat: true }],
  ['an Android phone that was last tilted upside down', upsideDown],
])('the owner passes with %s', async (_, posture) => {
  expect(await takeSelfie(posture, { 'turn-left': left, 'turn-right': right })).toMatchObject({ ok: true });
});

test('frames that are upside down do not swap left and right', async () => {
  expect(await takeSelfie(upsideDown, { 'turn-left': right, 'turn-right': left })).toMatchObject({
    detail: 'wrong-movement',
  });
});
