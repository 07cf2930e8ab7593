import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { expect } from 'vitest';
import { enrolDevice, frameOf, newKey, performanceOf } from './authenticators.js';
import { approval, password } from './host.js';
import { fetchChecked } from './openapi.js';

/** The button of each level in `requestWith`. */
export const buttons = ['STOP', 'HOLD', 'ASK', 'PAY', 'TRUST'];

/** Enrols all that the five levels need. With `hasSigner`, also a key that signs every step. */
export async function enrolAll(user, hasSigner = true) {
  const [deviceKey, signerKey] = [newKey(), newKey()];
  await enrolDevice(user, deviceKey);
  expect(await user.enrolFace({ frames: [frameOf('ann')], approval })).toMatchObject({ ok: true });
  const signer = hasSigner ? await enrolDevice(user, signerKey, 'software-key') : undefined;
  return { deviceKey, signer: signer && { ...signer, sign: async (text) => signerKey.sign(text) } };
}

/** A real engine on a real client, whose person passes every level. `prompts` lists what they were asked. */
export function phoneAt(url, options = {}) {
  const { deviceKey = newKey(), signer, fetch = fetchChecked, user = 'ann', clock } = options;
  const { createClient = createVerifierClient, createSelfieAdapter, createMethods } = options;
  const client = createClient({ url, headers: { 'x-user': JSON.stringify(user) }, fetch, signer });
  const person = { passwords: [password], face: 'ann', code: 'code', codes: [] };
  const prompts = [];
  const stepUp = createStepUp({
    clock,
    server: client.server,
    password: client.password,
    methods: createMethods?.(client),
    custom: { authorize: async () => ({ ok: true, proof: person.code }) },
    device: {
      async authenticate(call) {
        const challenge = await client.getDeviceChallenge({ ...call, kind: 'device-key' });
        if (!challenge.ok) return challenge;
        prompts.push('device');
        const signature = deviceKey.sign(challenge.statement);
        return client.proveDevice({ ...call, kind: 'device-key', nonce: challenge.nonce, signature });
      },
    },
    selfie: createSelfieAdapter?.(client, person) ?? {
      async capture(call) {
        const challenge = await client.getSelfieChallenge(call);
        if (!challenge.ok) return challenge;
        prompts.push('camera');
        return { ok: true, selfie: performanceOf(challenge, person.face) };
      },
      validate: (call) => client.proveSelfie({ ...call, ...call.selfie }),
    },
  });
  stepUp.on('getPassword', () =>
    stepUp.setPassword(person.passwords.length > 1 ? person.passwords.shift() : person.passwords[0]),
  );
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  stepUp.subscribe(({ attempt }) => {
    if (attempt?.question) stepUp.answer(person.codes.shift() ?? 'code');
  });
  async function tap(id, level, number?) {
    await stepUp.getNotifications();
    return stepUp.updateNotification(id, buttons[level], { number });
  }
  return { client, stepUp, person, prompts, tap };
}

export const stepOf = (url) => url.split('/').at(-1);
