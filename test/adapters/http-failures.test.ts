// The engine on a real verifier, where the network or the session gives out.
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createManualClock } from 'stepup-engine/testing';
import { describe, expect, test } from 'vitest';
import { selfieOptions } from '../../verifier/test/support/authenticators.js';
import { enrolAll, phoneAt, stepOf } from '../../verifier/test/support/phone.js';
import { eventually, start } from '../../verifier/test/support/start.js';

/** `hop` stands between the two for each request whose step it names. */
async function connect(hop, options = {}) {
  const rig = await start(undefined, { selfie: selfieOptions, ...options });
  // The pauses between sends pass at once.
  const clock = { setTimeout: (run, wait) => setTimeout(run, wait <= 1500 ? 0 : wait), clearTimeout };
  const through = (url, init) => (hop[stepOf(url)] ?? fetch)(url, init);
  const phone = phoneAt(rig.url, { ...(await enrolAll(rig.ann, false)), fetch: through, clock });
  return { ...rig, ...phone, id: await rig.bank.create() };
}

const offline = () => Promise.reject(new TypeError('Network request failed'));
const replyLost = (url, init) => fetch(url, init).then(offline);
const signedOut = (url, init) => fetch(url, { ...init, headers: { 'content-type': 'application/json' } });
const unknownRoute = (url, init) => fetch(`${url}-unknown`, init);

describe.each([
  ['the verifier', {}],
  ['a verifier without the status route', { status: unknownRoute }],
])('with %s', (_, routes) => {
  test.each([0, 1, 2, 3, 4])(
    'a level-%i answer whose replies were all lost is submitted on the next tap',
    async (level) => {
      const hop = { ...routes, answer: replyLost };
      const { tap, id } = await connect(hop);
      expect(await tap(id, level)).toMatchObject({ status: 'unconfirmed' });
      delete hop.answer;
      expect(await tap(id, level)).toMatchObject({ status: 'submitted' });
    },
  );

  test("an answer that never arrived, and another device's that did, is already-answered", async () => {
    const hop = { ...routes, answer: offline };
    const { tap, id, ann } = await connect(hop);
    await tap(id, 1);
    await ann.answer(id, 'STOP');
    delete hop.answer;
    expect(await tap(id, 1)).toMatchObject({ status: 'failed', reason: 'already-answered' });
  });

  test('asking what became of an answer records none', async () => {
    const { client, ann, id, expectUnanswered } = await connect(routes);
    for (const action of ['STOP', 'ASK', 'HOLD'])
      expect(
        await client.server
          .checkAnswer({ ...(await ann.tap(id, action)), idempotencyKey: 'k' })
          .catch(() => undefined),
      ).toBeUndefined();
    await expectUnanswered(id);
  });
});

test('a refusal of the next tap says nothing of a send that is still on its way', async () => {
  const held = [];
  const hop = { answer: (url, { signal: _, ...init }) => held.push([url, init]) && offline() };
  const verdicts = [false, true];
  const { tap, id, bank } = await connect(hop, { verifyCustom: () => verdicts.shift() });
  await tap(id, 2);
  delete hop.answer;
  expect(await tap(id, 2)).toMatchObject({ status: 'unconfirmed' });
  await fetch(...held[0]);
  expect(await bank.status(id)).toMatchObject({ status: 'UPDATED' });
});

test("a resend under another user's session is no verdict", async () => {
  const asBob = (url, init) =>
    fetch(url, { ...init, headers: { 'content-type': 'application/json', 'x-user': '"bob"' } });
  const hops = [replyLost];
  const { tap, id } = await connect({ answer: (url, init) => (hops.shift() ?? asBob)(url, init) });
  expect(await tap(id, 0)).toMatchObject({ status: 'unconfirmed' });
});

test.each([
  [0, 'answer'],
  [1, 'password-proof'],
  [1, 'answer'],
  [3, 'device-challenge'],
  [3, 'device-proof'],
  [4, 'selfie-challenge'],
  [4, 'selfie-proof'],
])('at level %i, a session that has ended by %s is unauthenticated', async (level, step) => {
  const { tap, id } = await connect({ [step]: signedOut });
  expect(await tap(id, level)).toMatchObject({ status: 'failed', detail: 'unauthenticated' });
});

test.each([
  ['no-reply', offline],
  ['unauthenticated', async () => new Response('Sign in', { status: 401 })],
  ['unavailable', async () => new Response('<h1>Bad gateway</h1>', { status: 502 })],
  ['no-reply', async () => new Response('{"ok":true,"pro')],
  ['no-reply', async () => new Response('{"ok":false,"rea', { status: 403 })],
  ['no-reply', async () => new Response('', { headers: { 'content-type': 'application/json' } })],
  [undefined, async () => new Response('<h1>Sign in to this network</h1>')],
])('a proof step that gets no verdict has the detail %s', async (detail, hop) => {
  const { tap, id } = await connect({ 'password-proof': hop });
  const outcome = await tap(id, 1);
  expect([outcome.reason, outcome.detail]).toEqual(['adapter-error', detail]);
});

test.each([
  ['https://bank.example', 'https://other.example/device/credentials', true],
  ['https://bank.example', 'https://bank.example/moved/device/credentials', true],
  ['https://Bank.example:443/prüfung', 'https://bank.example/pr%C3%BCfung/device/credentials', false],
  ['/stepup', 'https://bank.example/stepup/device/credentials', false],
  ['https://bank.example', '', false],
])(
  'a fetch that cannot refuse a redirect, asked for %s and ending at %j, fails closed: %s',
  async (url, ended, fails) => {
    const fetch = async () => ({ status: 200, url: ended, text: async () => '{"ok":true,"credentials":[]}' });
    const result = await createVerifierClient({ url, fetch })
      .listCredentials()
      .catch(({ detail }) => detail);
    expect(result).toEqual(fails ? 'redirected' : []);
  },
);

describe('a watch on the verifier', () => {
  test.each([
    ['withdrawn', ({ bank }, id) => bank.cancel(id), { reason: 'refused', detail: 'cancelled' }],
    ['answered elsewhere', ({ ann }, id) => ann.answer(id, 'STOP'), { reason: 'already-answered' }],
    [
      'reported',
      ({ ann }, id) => ann.report({ notificationId: id }),
      { reason: 'refused', detail: 'reported' },
    ],
  ])('sees a request come with no polling, and ends its prompt when it is %s', async (_, end, ending) => {
    const rig = await start();
    const { server, password } = rig.ann;
    const stepUp = createStepUp({ server, password, clock: createManualClock() });
    stepUp.watch();
    await eventually(() => expect(stepUp.getSnapshot().watch).toBe('live'));
    const id = await rig.bank.create();
    await eventually(() => expect(stepUp.getSnapshot().notifications).toHaveLength(1));
    const outcome = stepUp.updateNotification(id, 'HOLD');
    await end(rig, id);
    expect(await outcome).toMatchObject({ status: 'failed', ...ending });
    stepUp.dispose();
  });

  test('reports an ended session', async () => {
    const { server } = createVerifierClient({ url: (await start()).url });
    const stepUp = createStepUp({ server, clock: createManualClock() });
    stepUp.watch();
    await eventually(() => expect(stepUp.getSnapshot().watch).toBe('unauthenticated'));
  });
});
