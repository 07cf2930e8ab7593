import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { headers, url } from './bank.js';
import { calm } from './network.js';
import { captureGuided, captureTimed } from './selfies.js';

const thinkMs = 1000;

/** A real engine and client on one device, and the person who holds it. What they do goes into `story`. */
export function createPhone({ clock, devices }, network, device, story) {
  const { key, signer } = devices[device];
  let [current, weather, tries] = [undefined, structuredClone(calm), []];
  const think = () => new Promise((resolve) => clock.setTimeout(resolve, thinkMs));

  const client = createVerifierClient({
    url,
    headers,
    signer: signer && { sign: async (text) => signer.sign(text) },
    fetch: (to, init) => network.send({ device, tap: current }, to, init, weather),
  });
  const stepUp = createStepUp({
    clock,
    onError() {},
    server: client.server,
    password: client.password,
    custom: { authorize: async () => ({ ok: true, proof: tries[0] }) },
    device: {
      async authenticate(tap) {
        const call = { ...tap, kind: 'device-key' };
        const challenge = await client.getDeviceChallenge(call);
        if (!challenge.ok) return challenge;
        await think();
        return client.proveDevice({
          ...call,
          nonce: challenge.nonce,
          signature: key.sign(challenge.statement),
        });
      },
    },
    selfie: {
      capture: (call) => (current.isGuided ? captureGuided : captureTimed)(client, call, tries[0], think),
      validate: ({ selfie, ...call }) => client.proveSelfie({ ...call, ...selfie }),
    },
  });

  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));
  stepUp.on('getPassword', async () => {
    const asked = current;
    await think();
    if (asked !== current) return;
    if (tries.length === 0) return void stepUp.cancel();
    const password = `${tries.shift()}-${story.passwords.length}`;
    if (stepUp.setPassword(password)) story.passwords.push(password);
  });

  return {
    stepUp,
    calmDown() {
      weather = structuredClone(calm);
    },
    tap({ id, number: right }, step) {
      const { action, isGuided } = step;
      const number = right && { right, wrong: right.replace(/./, (digit) => (+digit + 1) % 10) }[step.number];
      const tap = { device, action, isGuided, number: right && step.number };
      if (stepUp.getSnapshot().attempt) {
        story.impatientTaps += 1;
        return void stepUp.updateNotification(id, action, { number }).catch(allowOnly('busy', story));
      }
      [current, weather, tries] = [tap, structuredClone(step.weather), [...step.tries]];
      story.taps.push(tap);
      stepUp.updateNotification(id, action, { number }).then(
        (outcome) => Object.assign(tap, { outcome, endedAt: clock.now() }),
        (error) => {
          tap.wasUnlisted = true;
          allowOnly('unknown-notification', story)(error);
        },
      );
    },
  };
}

const allowOnly = (code, story) => (error) => error.code === code || story.errors.push(error);
