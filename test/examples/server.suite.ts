// server.package.test.ts runs these tests on SQLite, and server.postgres.test.ts runs them on PostgreSQL.
import { once } from 'node:events';
import { request } from 'node:http';
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createDeviceSetUp } from 'stepup-engine/adapters/set-up';
import { createEnterpriseClient } from 'stepup-verifier/client';
import { expect, test } from 'vitest';
import { newKey } from '../../verifier/test/support/authenticators.js';
import { requestWith } from '../../verifier/test/support/host.js';
import { newPasskey } from '../../verifier/test/support/passkey.js';
import { bearer, secret, startIdentityProvider, urlOf } from './server-support.js';

const basic = { authorization: `Basic ${btoa(`bank:${secret}`)}` };

/** Sends a request's head, and resolves once the server has taken it up. `end` sends the body. */
async function begin(url, options) {
  const req = request(url, { ...options, headers: { ...options.headers, expect: '100-continue' } });
  const reply = once(req, 'response').then(async ([res]) => ({
    status: res.statusCode,
    body: JSON.parse((await res.toArray()).join('')),
  }));
  await once(req, 'continue');
  return { reply, end: (body) => req.end(body) };
}

/** What must hold on either database. `start(env)` runs the server. */
export function testOnDatabase(newDatabase, start) {
  test('a signed-in user enrols a passkey and approves at level 3, and nobody else sees the request', async () => {
    const provider = await startIdentityProvider();
    const url = await urlOf(start({ ...provider.env, DATABASE_URL: (await newDatabase()).location }));
    const client = createVerifierClient({ url, headers: bearer(await provider.token()) });
    const passkey = newPasskey();
    const approval = await provider.token({ aud: 'stepup-enrolment' });
    const { nonce, options } = await client.startWebAuthnEnrolment({ approval });
    await client.finishWebAuthnEnrolment({ nonce, registration: passkey.create(options) });

    const bank = createEnterpriseClient({ url, headers: basic });
    const { notification_uuid: id } = await bank.request(requestWith());
    const other = createVerifierClient({ url, headers: bearer(await provider.token({ sub: 'bob' })) });
    expect((await createStepUp({ server: other.server }).getNotifications()).notifications).toEqual([]);

    async function authenticate(call) {
      const { nonce, statement } = await client.getDeviceChallenge({ ...call, kind: 'webauthn' });
      return client.proveDevice({ ...call, kind: 'webauthn', nonce, assertion: passkey.get(statement) });
    }
    const stepUp = createStepUp({ server: client.server, device: { authenticate } });
    await stepUp.getNotifications();
    expect(await stepUp.updateNotification(id, 'PAY')).toMatchObject({ status: 'submitted' });
    expect(await bank.waitFor(id)).toMatchObject({ action_response: 'PAY', proof_type: 'webauthn' });
  });

  test('an enrolment token sets up one device, and a session token sets up none', async () => {
    const provider = await startIdentityProvider();
    const url = await urlOf(start({ ...provider.env, DATABASE_URL: (await newDatabase()).location }));
    const session = await provider.token();
    const client = createVerifierClient({ url, headers: bearer(session) });
    function setUpNewDevice(approval) {
      const { publicKey } = newKey();
      const device = {
        isEnrolled: async () => false,
        enrol: ({ approval }) => client.enrolKey({ kind: 'device-key', publicKey, approval }),
      };
      return createDeviceSetUp({ client, device }).run({ approval });
    }
    const approval = await provider.token({ aud: 'stepup-enrolment' });
    expect(await setUpNewDevice(session)).toMatchObject({ ok: false, detail: 'not-approved' });
    expect(await setUpNewDevice(approval)).toEqual({ ok: true });
    expect(await setUpNewDevice(approval)).toMatchObject({ ok: false, detail: 'not-approved' });
    expect(await client.listCredentials()).toMatchObject([{ kind: 'device-key' }]);
  });

  test('SIGTERM releases long polls, finishes a request in progress, and loses nothing', async () => {
    const provider = await startIdentityProvider();
    const database = await newDatabase();
    const server = start({ ...provider.env, DATABASE_URL: database.location });
    const url = await urlOf(server);
    const headers = bearer(await provider.token());
    const { notification_uuid: id } = await createEnterpriseClient({ url, headers: basic }).request(
      requestWith(),
    );
    const { version } = await (await fetch(`${url}/device/notifications`, { headers })).json();

    const polls = [
      await begin(`${url}/device/changes?since=${encodeURIComponent(version)}&waitMs=25000`, { headers }),
      await begin(`${url}/getRVNStatus.htm/${id}?waitMs=25000`, { headers: basic }),
    ];
    for (const poll of polls) poll.end();
    const json = { ...basic, 'content-type': 'application/json' };
    const upload = await begin(`${url}/generateRVN.htm`, { method: 'POST', headers: json });

    server.kill('SIGTERM');
    await server.prints(/"stopping"/);
    // A second signal must not cut the stop short.
    server.kill('SIGTERM');
    // Polls that ran their 25 s would outlast the 10 s that the upload is given.
    expect(await Promise.all(polls.map(({ reply }) => reply))).toMatchObject([
      { status: 200, body: { changed: false } },
      { status: 200, body: { status: 'ACTIVE' } },
    ]);
    expect((await fetch(`${url}/health`)).status).toBe(503);
    upload.end(JSON.stringify(requestWith()));
    expect(await upload.reply).toMatchObject({ status: 200, body: { response_code: 0 } });
    expect(await server.ended).toEqual({ code: 0, output: expect.stringContaining('"stopped"') });
    expect(await database.query('select status from stepup_notifications')).toHaveLength(2);
  });
}
