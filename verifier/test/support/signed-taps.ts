// Two instances that require signatures, and a person who taps at every level with a signer and a number.
import { randomUUID } from 'node:crypto';
import { allOf, codeMethod } from 'stepup-engine/methods';
import { enrolDevice, frameOf, newKey, textProvider } from './authenticators.js';
import { userAt } from './callers.js';
import { approval, password, requestWith } from './host.js';
import { phoneAt } from './phone.js';
import { start, times } from './start.js';
import { openCapture, textGuide } from './text-guide.js';
import { createVendor, templateKeys } from './vendor.js';

/** Level 4 has three sets of routes. `steps` is a level-2 button whose method has a code, a password and a key. */
export const methods = [0, 1, 2, 3, 'timed', 'guided', 'vendor', 'steps'];

const selfieAdapters = (vendor) => ({
  guided: (client, person) => ({
    async capture(call) {
      const started = await client.guidedSelfie.start(call);
      if (!started.ok) return started;
      // The first capture is given up, so that the route for a fault is used too.
      await client.guidedSelfie.reportFault({ ...call, nonce: started.nonce });
      return { ok: true, selfie: await openCapture(client, call, person.face) };
    },
    validate: ({ selfie }) => selfie.obey(),
  }),
  vendor: (client, person) => ({
    async capture(call) {
      const session = await client.openLivenessSession(call);
      if (!session.ok) return session;
      vendor.stream(session.sessionId, person.face);
      return { ok: true, selfie: session.nonce };
    },
    validate: (call) => client.proveLivenessSession({ ...call, nonce: call.selfie }),
  }),
});

const createMethods = (client) => ({
  sms: codeMethod(client.method('sms')),
  steps: allOf('sms', 'password', 'device'),
});

export async function startSignedTaps(database, options = {}) {
  /** The name of each hook or provider method that was asked to judge something. */
  const judged = [];
  const counting = (methods) =>
    Object.fromEntries(
      Object.entries(methods).map(([name, method]) => [
        name,
        typeof method === 'function' ? (call) => judged.push(name) && method(call) : method,
      ]),
    );
  const vendor = createVendor();
  const instances = await times(2, () =>
    start(database, {
      requireSignature: true,
      ...counting({
        verifyPassword: (call) => call.password === password,
        verifyCustom: (call) => call.proof === 'code',
      }),
      methods: {
        sms: { ...counting({ send() {}, verify: (call) => call.code === 'code' }), resendAfterMs: 1 },
        steps: { allOf: ['sms', 'password', 'device'] },
      },
      selfie: {
        provider: { ...counting(textProvider), guide: counting(textGuide) },
        templateKeys,
        movements: 2,
      },
      livenessSessions: { provider: counting(vendor.provider), templateKeys },
      ...options,
    }),
  );
  const [{ url, bank }] = instances;

  async function enrolFace(user, method) {
    if (method === 'timed' || method === 'guided')
      await user.enrolFace({ frames: [frameOf('ann')], approval });
    if (method !== 'vendor') return;
    const { nonce, sessionId } = await user.startLivenessEnrolment({ approval });
    vendor.stream(sessionId, 'ann');
    await user.finishLivenessEnrolment({ nonce });
  }

  /** A new user with a pending request, every button of which needs the number. */
  async function newRequest(method, phoneOptions) {
    const userId = randomUUID();
    const user = userAt(url, userId);
    const signerKey = await enrolDevice(user, newKey(), 'software-key');
    const deviceKey = method === 3 || method === 'steps' ? await enrolDevice(user) : undefined;
    await enrolFace(user, method);
    const actions = requestWith().actions.map((action) => ({
      ...action,
      match_number: true,
      ...(method === 'steps' && action.authlevel === 2 && { authenticator: 'steps' }),
    }));
    const reply = await bank.generate(requestWith({ user_id: userId, actions }));
    const { notification_uuid: id, match_number: number } = reply;
    const phone = phoneAt(url, {
      user: userId,
      deviceKey,
      signer: { sign: async (text) => signerKey.sign(text) },
      createSelfieAdapter: selfieAdapters(vendor)[method],
      createMethods: method === 'steps' ? createMethods : undefined,
      ...phoneOptions,
    });
    return {
      id,
      number,
      wrongNumber: (offset = 1) => String((Number(number) + offset) % 1000).padStart(3, '0'),
      person: phone.person,
      tap: (typed) => phone.tap(id, typeof method === 'number' ? method : method === 'steps' ? 2 : 4, typed),
      post: (step, body, instance = 0) => userAt(instances[instance].url, userId).post(id, step, body),
      /** Everything that judging a request can change. */
      readState: async () => ({
        judged: judged.length,
        request: await database.query(
          `select status, wrong_numbers from stepup_notifications where id = '${id}'`,
        ),
        counts: await database.query(
          `select * from stepup_tallies where user_key = '${userId}' order by method`,
        ),
        tickets: await database.query(
          `select hash, data from stepup_tickets where user_key = '${userId}' and purpose not in ('reply', 'refused-try') order by hash`,
        ),
      }),
    };
  }

  return { ...instances[0], judged, newRequest };
}
