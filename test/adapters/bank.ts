import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createVerifier } from 'stepup-verifier';
import { onTestFinished } from 'vitest';
import sample from '../fixtures/generateRVN-request-levels.json' with { type: 'json' };

/** Makes a reply read as one from a verifier that lists no public keys. See docs/compatibility.md. */
async function withoutPublicKeys(response) {
  const body = JSON.parse(await response.text(), (key, value) =>
    /^publicKeys?$/.test(key) ? undefined : value,
  );
  return Response.json(body, { status: response.status });
}

/** A real verifier in memory, for one test. It approves an enrolment that brings the code `right`. */
export async function openBank(options = {}) {
  const verifier = await createVerifier({
    database: ':memory:',
    authenticateUser: (request) => request.headers.get('x-user'),
    authenticateEnterprise: () => sample.enterprise_id,
    findUser: ({ userId }) => userId,
    approveEnrolment: ({ approval }) => approval === 'right',
    ...options,
  });
  onTestFinished(verifier.close);
  const send = (url, init) => verifier.fetch(new Request(url, init));
  const call = async (path, init) => (await send(`http://localhost/${path}`, init)).json();

  /** Resolves the id of a new payment. Its button `PAY` has level 3. */
  async function request(user_id = sample.user_id) {
    const body = JSON.stringify({ ...sample, user_id, callback_url: undefined });
    const headers = { 'content-type': 'application/json' };
    return (await call('generateRVN.htm', { method: 'POST', headers, body })).notification_uuid;
  }

  /** One user's app. Set `network.carry` to come between it and the verifier. */
  function signIn(user = sample.user_id, { isReleased = false, ...clientOptions } = {}) {
    const network = { carry: (deliver) => deliver() };
    const fetch = async (url, init) => {
      const response = await network.carry(() => send(url, init), `${init.method} ${new URL(url).pathname}`);
      return isReleased ? withoutPublicKeys(response) : response;
    };
    const headers = { 'x-user': user };
    const client = createVerifierClient({ url: 'http://localhost', headers, fetch, ...clientOptions });

    /** Sends a payment, and taps its button on a real engine. */
    async function pay(device, { id: given, action = 'PAY' } = {}) {
      const id = given ?? (await request(user));
      const errors = [];
      const stepUp = createStepUp({ server: client.server, device, onError: (error) => errors.push(error) });
      await stepUp.getNotifications();
      const { status, reason, detail } = await stepUp.updateNotification(id, action);
      return { ending: reason ?? status, detail, errors, record: await call(`getRVNStatus.htm/${id}`) };
    }
    return { client, network, pay };
  }
  return { ...signIn(), signIn, request };
}

/** A host whose every code is good once. It also approves with none, which spares the slow hash of one. */
export function oneTimeCodes() {
  const spent = new Set();
  return {
    approveEnrolment: ({ approval }) =>
      approval === undefined || (/^code/.test(approval) && !spent.has(approval) && !!spent.add(approval)),
  };
}

/** A `carry` that goes down at the first request that matches, before or after the verifier has it. */
export function failingAt(pattern, loses) {
  let isDown = false;
  return async (deliver, request) => {
    if (!isDown && !pattern.test(request)) return deliver();
    if (!isDown && loses === 'reply') await deliver();
    isDown = true;
    throw new TypeError('Network request failed');
  };
}

export const reliable = (deliver) => deliver();
