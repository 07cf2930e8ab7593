// The real provider behind the real routes.
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { sideBySide, still } from '../../../test/support/face-media.js';
import { approval } from '../support/host.js';
import { start } from '../support/start.js';
import { poses, startProvider } from './selfies.js';

async function startServer(options) {
  const { provider, workers } = await startProvider(options);
  const server = await start(undefined, {
    selfie: { provider, templateKeys: [randomBytes(32)], movements: 2 },
    limits: { hookTimeoutMs: 100_000 },
  });
  const enrolment = await server.ann.enrolFace({ frames: [poses.enrolled], approval });
  const id = await server.bank.create();
  const call = await server.ann.tap(id, 'TRUST');

  /** The enrolled person's answer to a new challenge. */
  async function perform() {
    const { nonce, movements } = await server.ann.getSelfieChallenge(call);
    return {
      ...call,
      nonce,
      baseline: [poses.straight],
      steps: movements.map((movement) => [poses[movement]]),
    };
  }
  return { ...server, workers, enrolment, id, perform };
}

test('a selfie that passed is refused when its challenge is used again', async () => {
  const { ann, perform } = await startServer();
  const selfie = await perform();
  expect(await ann.proveSelfie(selfie)).toEqual({ ok: true, proof: expect.any(String) });
  expect(await ann.proveSelfie(selfie)).toMatchObject({ ok: false, detail: 'invalid-challenge' });
});

test("the device hears the provider's reason for a frame that cannot be judged", async () => {
  const { ann, perform, id, expectUnanswered } = await startServer();
  for (const [detail, frame] of [
    ['no-face', still('skullmask')],
    ['several-faces', await sideBySide(poses.straight, still('cage'))],
    ['corrupt-image', Buffer.from('not an image')],
    ['image-too-large', Buffer.alloc(2 * 1024 * 1024)],
  ]) {
    const verdict = await ann.proveSelfie({ ...(await perform()), baseline: [frame] });
    expect(verdict).toMatchObject({ ok: false, reason: 'not-verified', detail });
  }
  await expectUnanswered(id);
});

test('a crash gives no verdict and costs no attempt, and the next selfie passes', async () => {
  const { ann, perform, workers, logs } = await startServer();
  const selfie = await perform();
  workers[0].once('message', () => workers[0].kill('SIGKILL'));
  await expect(ann.proveSelfie(selfie)).rejects.toMatchObject({ cause: { status: 503 } });
  expect(logs).toContainEqual(
    expect.objectContaining({
      hook: 'provider.verify',
      error: expect.stringMatching(/^FaceError worker-crashed/),
    }),
  );

  const impostor = { ...(await perform()), baseline: [still('cage')] };
  expect(await ann.proveSelfie(impostor)).toMatchObject({ reason: 'face-mismatch', attemptsLeft: 4 });
  expect(await ann.proveSelfie(await perform())).toMatchObject({ ok: true });
});

test('with a model file missing, the device hears unsupported and the log names the file', async () => {
  const { enrolment, logs } = await startServer({ lazy: true, modelDirectory: 'verifier/test' });
  expect(enrolment).toMatchObject({ ok: false, reason: 'unsupported', detail: 'provider-unavailable' });
  expect(JSON.stringify(logs)).toContain('blazeface.json is missing');
});
