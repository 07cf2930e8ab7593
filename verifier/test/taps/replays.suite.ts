import fc from 'fast-check';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { describe, expect, test, vi } from 'vitest';
import { runs } from '../../../test/support/property.js';
import { loadRelease } from '../released/load-release.js';
import { newDatabase } from '../support/databases.js';
import { password } from '../support/host.js';
import { fetchChecked, openapi } from '../support/openapi.js';
import { stepOf } from '../support/phone.js';
import { methods, startSignedTaps } from '../support/signed-taps.js';
import { advance } from '../support/start.js';

const apps = { current: createVerifierClient, released: (await loadRelease('7a8652c')).createVerifierClient };

/** For each route, the fields that a signed request has besides those of every tap. */
const fieldsByRoute = {
  answer: ['proof', 'idempotencyKey'],
  'password-proof': ['password'],
  'code-send': ['method'],
  'code-proof': ['method', 'code'],
  'device-challenge': ['kind'],
  'device-proof': ['kind', 'nonce', 'signature'],
  'selfie-challenge': [],
  'selfie-proof': ['nonce', 'baseline', 'steps'],
  'selfie-start': [],
  'selfie-hint': ['nonce', 'frame'],
  'selfie-step': ['nonce', 'baseline', 'sequence', 'frame'],
  'selfie-finish': ['nonce', 'digest'],
  'selfie-fault': ['nonce'],
  'liveness-session': [],
  'liveness-proof': ['nonce'],
};
const tapFields = ['action', 'number', 'requestId', 'requestSalt', 'requestSignature'];

/** The values that somebody who knows the number, the password and the code would try in one field. */
function temptingValues(field, value, request, recorded) {
  const known = {
    number: [request.number, request.wrongNumber(7), request.wrongNumber(8)],
    password: [password, 'another guess'],
    proof: ['code', 'another guess'],
    code: ['code', 'another guess'],
    method: ['pin', 'sms', 'password'],
    requestId: ['other', `v2_${'0'.repeat(64)}`],
    action: ['STOP', 'ASK', 'LATER', 'PAY_TWICE'],
    kind: ['software-key', 'unverified'],
    sequence: [value + 1, value + 100],
    frame: [btoa('ann/turn-left'), btoa('ann/turn-right')],
    baseline: [Array.isArray(value) ? [btoa('ann/other')] : btoa('other')],
    steps: Array.isArray(value) ? [[value.flat()], [...value, ...value]] : [],
  }[field] ?? [btoa('other')];
  const overheard = recorded.map(({ body }) => body[field]);
  return [...known, ...overheard, undefined].filter(
    (other) => JSON.stringify(other) !== JSON.stringify(value),
  );
}

/** Sends each POST of a tap through `onRequest`, which gets its step, its body and the way to deliver it. */
const intercepting = (onRequest) => (url, init) => {
  if (init.method !== 'POST') return fetchChecked(url, init);
  const deliver = (body) => fetchChecked(url, { ...init, body: JSON.stringify(body) });
  return onRequest(stepOf(url), JSON.parse(init.body), deliver);
};

const replay = fc.record({ request: fc.nat(), field: fc.nat(), value: fc.nat(), instance: fc.nat(1) });
const plan = fc.record({
  mistakes: fc.array(fc.constantFrom('number', 'secret', 'none'), { minLength: 1, maxLength: 2 }),
  // One list is sent after each of the person's own requests, and the rest at the end.
  replays: fc.array(fc.array(replay, { maxLength: 3 }), { minLength: 6, maxLength: 12 }),
});

/** Whatever the seed, one plan has each kind of mistake and then a pass, and changes each request's number. */
const examples = [
  [
    {
      mistakes: ['number', 'secret', 'none'],
      replays: Array.from({ length: 20 }, (_, request) => [{ request, field: 0, value: 0, instance: 1 }]),
    },
  ],
];

describe.each(Object.keys(apps))('the %s app', (app) => {
  const supported = methods.filter((method) => app === 'current' || method !== 'steps');

  /** One tap with a wrong number, and the first request that it made. */
  async function tapWithWrongNumber(rig, method) {
    const sent = [];
    const fetch = intercepting((step, body, deliver) => sent.push({ step, body }) && deliver(body));
    const request = await rig.newRequest(method, { fetch, createClient: apps[app] });
    expect(await request.tap(request.wrongNumber())).toMatchObject({ detail: 'wrong-number' });
    return { request, ...sent[0] };
  }

  test('a request that was refused for its number is not judged with another, however late', async () => {
    const database = await newDatabase();
    const rig = await startSignedTaps(database);
    const refused = [];
    for (const method of supported) refused.push(await tapWithWrongNumber(rig, method));
    advance(3_000_000);
    // As housekeeping would.
    await database.query(`delete from stepup_tickets where expires_at <= ${Date.now()} returning hash`);
    for (const { request, step, body } of refused) {
      const before = await request.readState();
      for (const number of [request.wrongNumber(2), request.wrongNumber(3), request.number])
        expect(await request.post(step, { ...body, number }, 1), step).toMatchObject({
          detail: 'wrong-number',
        });
      expect(await request.readState(), step).toEqual(before);
    }
  });

  test('a request whose hook failed is tried again as it was, and with no other code or number', async () => {
    const verifyCustom = vi.fn().mockRejectedValueOnce(new Error()).mockResolvedValue(true);
    const rig = await startSignedTaps(await newDatabase(), { verifyCustom });
    const replies = [];
    const fetch = intercepting(async (step, body, deliver) => {
      const response = await deliver(body);
      if (response.status === 503) {
        replies.push(await request.post(step, { ...body, proof: 'another guess' }));
        replies.push(await request.post(step, { ...body, number: request.wrongNumber() }));
      }
      return response;
    });
    const request = await rig.newRequest(2, { fetch, createClient: apps[app] });
    expect(await request.tap(request.number)).toMatchObject({ status: 'submitted' });
    expect(replies).toMatchObject([{ detail: 'invalid-signature' }, { detail: 'invalid-signature' }]);
    expect(verifyCustom.mock.calls.map(([call]) => call.proof)).toEqual(['code', 'code']);
  });

  test.each(supported)(
    'for %s, no request that is sent again with a changed field gets a better verdict or is judged',
    async (method) => {
      const rig = await startSignedTaps(await newDatabase());
      const originals = new Set();

      async function play({ mistakes, replays: [...batches] }) {
        const recorded = [];
        const faults = [];

        async function sendAgain(choice) {
          const { step, body, reply } = recorded[choice.request % recorded.length];
          // The number has more weight than the other fields, and one choice leaves the request as it was.
          const fields = ['number', ...Object.keys(body), 'unchanged'];
          const field = fields[choice.field % fields.length];
          const values = temptingValues(field, body[field], request, recorded);
          const changes = field === 'unchanged' ? {} : { [field]: values[choice.value % values.length] };
          const before = await request.readState();
          const { http: _, ...again } = await request.post(step, { ...body, ...changes }, choice.instance);
          originals.add(reply.ok);
          expect(await request.readState(), `${step} with another ${field}`).toEqual(before);
          if (again.ok) expect(again, `${step} with another ${field}`).toEqual(reply);
        }
        // The engine would take a failed assertion for a lost reply, so failures are kept until the tap ends.
        const sendAll = async (batch = []) => {
          for (const choice of batch) await sendAgain(choice).catch((fault) => faults.push(fault));
        };

        const fetch = intercepting(async (step, body, deliver) => {
          const response = await deliver(body);
          recorded.push({ step, body, reply: await response.clone().json() });
          await sendAll(batches.shift());
          return response;
        });
        const request = await rig.newRequest(method, { fetch, createClient: apps[app] });
        for (const mistake of mistakes) {
          const isWrong = mistake === 'secret';
          Object.assign(request.person, {
            passwords: isWrong ? ['typo', password] : [password],
            code: isWrong ? 'typo' : 'code',
            codes: isWrong ? ['typo'] : [],
            face: isWrong ? 'bob' : 'ann',
          });
          const outcome = await request.tap(mistake === 'number' ? request.wrongNumber() : request.number);
          if (faults.length > 0) throw faults[0];
          if (mistake === 'none') expect(outcome.status).toBe('submitted');
          if (outcome.status === 'submitted') break;
        }
        await sendAll(batches.flat());
        if (faults.length > 0) throw faults[0];
      }

      await fc.assert(fc.asyncProperty(plan, play), { ...runs(5), examples, endOnFailure: true });
      expect(originals, 'both passed and refused requests were sent again').toEqual(new Set([true, false]));
    },
  );
});

test("a current app's signature covers every field of every route", async () => {
  const rig = await startSignedTaps(await newDatabase());
  const seen = {};
  const accepted = [];
  for (const method of methods) {
    // Each changed request overtakes the person's own, so only the signature can stop it.
    const fetch = intercepting(async (step, body, deliver) => {
      for (const field of Object.keys(body).filter((name) => !seen[step]?.includes(name))) {
        seen[step] = [...(seen[step] ?? []), field];
        const [value] = temptingValues(field, body[field], request, []);
        const reply = await request.post(step, { ...body, [field]: value });
        if (!['invalid-signature', 'wrong-method'].includes(reply.detail)) accepted.push([step, field]);
      }
      return deliver(body);
    });
    const request = await rig.newRequest(method, { fetch });
    expect.soft(await request.tap(request.number)).toMatchObject({ status: 'submitted' });
  }
  expect(accepted).toEqual([]);
  const sorted = (routes, more = []) =>
    Object.fromEntries(Object.entries(routes).map(([step, fields]) => [step, [...more, ...fields].sort()]));
  expect(sorted(seen)).toEqual(sorted(fieldsByRoute, tapFields));
});

test('every POST about a notification is in that list, or can approve nothing', () => {
  const steps = Object.keys(openapi.paths).flatMap(
    (path) => /^\/device\/notifications\/\{id\}\/(.+)/.exec(path)?.[1] ?? [],
  );
  expect(steps.sort()).toEqual([...Object.keys(fieldsByRoute), 'report', 'status'].sort());
});
