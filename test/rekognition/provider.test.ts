import { createLivenessSessionAdapter } from 'stepup-engine/adapters/liveness-session';
import { expect, test, vi } from 'vitest';
import { createRekognitionProvider } from '../../examples/rekognition/provider.js';
import { dump, newSqlite } from '../../verifier/test/support/databases.js';
import { start } from '../../verifier/test/support/start.js';
import { templateKeys } from '../../verifier/test/support/vendor.js';
import { imageOf, startRekognition } from './mock.js';

const live = (...people) => ({ Status: 'SUCCEEDED', Confidence: 97.5, ReferenceImage: imageOf(...people) });

async function enrolled(database) {
  const aws = await startRekognition();
  const provider = createRekognitionProvider({ client: aws.client, pollMs: 1 });
  const rig = await start(database, {
    livenessSessions: { provider, templateKeys },
    approveEnrolment: () => true,
  });
  const adapterWith = (results) =>
    createLivenessSessionAdapter({
      client: rig.ann,
      async run({ sessionId, settings }) {
        expect(settings).toEqual({ region: 'eu-west-1' });
        aws.sessions.set(sessionId, [...results]);
        return { ok: true };
      },
    });
  const enrol = (...results) => adapterWith(results).enrol();
  expect(await enrol(live('ann'))).toMatchObject({ ok: true });
  const id = await rig.bank.create();
  const call = await rig.ann.tap(id, 'TRUST');

  async function check(...results) {
    const adapter = adapterWith(results);
    const { selfie } = await adapter.capture({ ...call, camera: 'front' });
    return adapter.validate({ ...call, selfie });
  }
  return { ...rig, ...aws, id, enrol, check };
}

test('the owner passes once the analysis is done, and no picture is stored or logged in the clear', async () => {
  const database = await newSqlite();
  const { ann, id, logs, check } = await enrolled(database);
  const { proof } = await check({ Status: 'IN_PROGRESS' }, { Status: 'IN_PROGRESS' }, live('ann'));
  expect(await ann.answer(id, 'TRUST', proof)).toMatchObject({ ok: true });
  expect((await dump(database)) + JSON.stringify(logs)).not.toContain(imageOf('ann').Bytes.slice(0, 8));
});

test('a session lasts the three minutes that Amazon gives it', async () => {
  const { ann, id } = await enrolled();
  expect(await ann.post(id, 'liveness-session', { action: 'TRUST' })).toMatchObject({ expiresInMs: 180_000 });
});

test.each([
  ['never started', [{ Status: 'CREATED' }], 'not-verified', 'session-unfinished'],
  ['still running', [{ ...live('ann'), Status: 'IN_PROGRESS' }], 'not-verified', 'session-unfinished'],
  ['in a status that is new', [{ ...live('ann'), Status: 'PAUSED' }], 'not-verified', 'session-unfinished'],
  ['failed', [{ ...live('ann'), Status: 'FAILED' }], 'not-verified', 'session-failed'],
  ['expired', [{ Status: 'EXPIRED' }], 'not-verified', 'session-expired'],
  ['gone', [], 'not-verified', 'session-expired'],
  ['of low confidence', [{ ...live('ann'), Confidence: 89.9 }], 'liveness-failed', 'low-confidence'],
  ['without a confidence', [{ ...live('ann'), Confidence: undefined }], 'liveness-failed', 'low-confidence'],
  ['without an image', [{ ...live('ann'), ReferenceImage: undefined }], 'not-verified', 'no-reference-image'],
  [
    'with an empty image',
    [{ ...live('ann'), ReferenceImage: { Bytes: '' } }],
    'not-verified',
    'no-reference-image',
  ],
])('a session that is %s neither passes nor enrols', async (_name, results, reason, detail) => {
  const { enrol, check } = await enrolled();
  expect(await check(...results)).toMatchObject({ ok: false, reason, detail });
  expect(await enrol(...results)).toMatchObject({ ok: false, reason, detail });
});

test.each([
  [['bob'], { reason: 'face-mismatch' }],
  [["ann's sister"], { reason: 'face-mismatch' }],
  [['bob', 'ann'], { reason: 'face-mismatch' }],
  [[], { reason: 'not-verified', detail: 'no-face' }],
])('a live session that shows %j is no match', async (people, refusal) => {
  expect(await (await enrolled()).check(live(...people))).toMatchObject({ ok: false, ...refusal });
});

test.each([
  ['CreateFaceLivenessSession', 'ThrottlingException'],
  ['GetFaceLivenessSessionResults', 'ProvisionedThroughputExceededException'],
  ['CompareFaces', 'ThrottlingException'],
])('%s, throttled with %s, is tried again; if that lasts, it costs no attempt', async (operation, name) => {
  const { faults, logs, check } = await enrolled();
  // The SDK's pause before a retry is a random share of its longest.
  const random = vi.spyOn(Math, 'random').mockReturnValue(0.001);
  faults[operation].push(name);
  expect(await check(live('ann'))).toMatchObject({ ok: true });
  faults[operation].push(name, name);
  await expect(check(live('ann'))).rejects.toMatchObject({ cause: { status: 503 } });
  random.mockRestore();
  expect(logs).toContainEqual(
    expect.objectContaining({ event: 'hook-failed', error: expect.stringContaining(name) }),
  );
  expect(await check(live('bob'))).toMatchObject({ attemptsLeft: 4 });
});

test.each([{ minConfidence: 0.9 }, { minSimilarity: 101 }, { minSimilarity: Number.NaN }])(
  '%j is refused',
  (option) => {
    expect(() => createRekognitionProvider({ client: {}, ...option })).toThrow(/expected 1 to 100/);
  },
);
