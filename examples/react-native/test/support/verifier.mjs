// The real verifier and face provider, on the checkout's packages and outside Jest. It sends its parent its URL
// and the frames for the camera, and ends when the parent goes.
import { randomBytes } from 'node:crypto';
import { serve } from '@hono/node-server';
import { basicAuth, createVerifier } from 'stepup-verifier';
import { createFaceProvider } from 'stepup-verifier/face';
import { framesOf, people, sideBySide } from '../../../../test/support/face-media.ts';

process.on('disconnect', () => process.exit());

const usedCodes = new Set();
const verifier = await createVerifier({
  database: ':memory:',
  authenticateEnterprise: basicAuth({ bank: 'secret' }),
  authenticateUser: ({ headers }) => /^Bearer token-of-(.+)$/.exec(headers.get('authorization') ?? '')?.[1],
  findUser: ({ userId }) => userId,
  verifyPassword: ({ password }) => password === 'correct horse',
  approveSetUp: ({ approval }) =>
    /^code-/.test(approval) && !usedCodes.has(approval) && !!usedCodes.add(approval),
  requireSignature: true,
  methods: { pin: { verify: ({ code }) => code === '7351' }, strong: { allOf: ['pin', 'device'] } },
  selfie: { provider: await createFaceProvider({ timeoutMs: 120_000 }), templateKeys: [randomBytes(32)] },
  limits: { hookTimeoutMs: 120_000 },
  log() {},
});

const extractFrames = (poses) =>
  Object.fromEntries(Object.entries(poses).map(([pose, shot]) => [pose, framesOf(shot, { count: 3 })]));
const frames = Object.fromEntries(
  Object.entries(people).map(([name, poses]) => [name, extractFrames(poses)]),
);
frames.pair = await sideBySide(frames.owner['look-straight'][0], frames.stranger['look-straight'][0]);

serve({ fetch: verifier.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
  process.send({ url: `http://127.0.0.1:${port}`, frames }),
);
