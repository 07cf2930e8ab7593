import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createManualClock } from 'stepup-engine/testing';
import { createVerifier } from 'stepup-verifier';
import { expect, onTestFinished } from 'vitest';
import { frameOf, newKey } from '../support/authenticators.js';
import { approval, requestWith } from '../support/host.js';
import { optionsWith } from '../support/start.js';
import { selfieOptionFor } from './selfies.js';

export const url = 'https://bank.example';
export const headers = { 'x-user': '"ann"' };

/** A verifier on a manual clock, with two enrolled devices of one user, until the test ends. */
export async function openBank({ requireSignature }) {
  const clock = createManualClock();
  const { now } = Date;
  const start = now();
  // Not a spy, which would keep each of a long run's calls.
  Date.now = () => start + clock.now();
  onTestFinished(() => {
    Date.now = now;
  });

  /** Each password and frame that the host was asked about. No two that a person gives are alike. */
  const judged = [];
  const verifier = await createVerifier(
    optionsWith({
      authenticateEnterprise: () => 'bank',
      verifyPassword: ({ password }) => judged.push(password) && password.startsWith('right'),
      verifyCustom: ({ proof }) => proof === 'right',
      selfie: selfieOptionFor(judged),
      limits: { userRequestsPerMinute: 1e6, enterpriseRequestsPerMinute: 1e6 },
      log() {},
      ...(requireSignature && { requireSignature }),
    }),
  );
  onTestFinished(verifier.close);

  const fetch = (to, init) => verifier.fetch(new Request(to, init));
  const client = createVerifierClient({ url, headers, fetch });
  async function enrol(kind) {
    const key = newKey();
    expect(await client.enrolKey({ kind, publicKey: key.publicKey, approval })).toMatchObject({ ok: true });
    return key;
  }
  const enrolDevice = async () => ({
    key: await enrol('device-key'),
    signer: requireSignature ? await enrol('software-key') : undefined,
  });
  const devices = [await enrolDevice(), await enrolDevice()];
  expect(await client.enrolFace({ frames: [frameOf('right')], approval })).toMatchObject({ ok: true });
  clock.advance(1000);

  const call = async (path, body) =>
    (await fetch(url + path, body && { method: 'POST', body: JSON.stringify(body) })).json();
  const bank = {
    verifier,
    clock,
    devices,
    judged,
    requireSignature,
    async create({ levels, hasNumber, expiresIn }) {
      const actions = Object.entries(levels).map(([action, authlevel]) => ({
        label: action,
        action,
        authlevel,
        ...(authlevel > 2 && { authenticator: authlevel === 3 ? 'DeviceLDA' : 'ServerBiometric' }),
        ...(hasNumber && { match_number: true }),
      }));
      const msg = [{ lng: 'English', subject: 'Payment', message: 'Send 840.00 €?', label: {} }];
      const reply = await call('/generateRVN.htm', requestWith({ msg, actions, expires_in: expiresIn }));
      expect(reply).toMatchObject({
        response_code: 0,
        ...(hasNumber && { match_number: expect.any(String) }),
      });
      return { id: reply.notification_uuid, number: reply.match_number };
    },
    status: (id) => call(`/getRVNStatus.htm/${id}`),
    withdraw: (id) => call('/cancelRVN.htm', { notification_uuid: id }),
    /** Learns it from one more wrong password, on a request of its own. */
    async passwordsLeft() {
      const { id } = await bank.create({ levels: { PAY: 1 }, expiresIn: 60 });
      const stepUp = createStepUp({ server: client.server });
      const notification = (await stepUp.getNotifications()).notifications.find((item) => item.id === id);
      const { signal } = new AbortController();
      const call = { notification, action: notification.actions[0], password: 'wrong', signal };
      const { signer } = devices[0];
      const { attemptsLeft, detail } = await createVerifierClient({
        url,
        headers,
        fetch,
        signer,
      }).password.verify(call);
      await bank.withdraw(id);
      return detail === 'password-locked' ? 0 : attemptsLeft + 1;
    },
  };
  return bank;
}
