import { evidenceOf, framesFor } from './authenticators.js';
import { origin, password } from './host.js';

// Each makes a `selfie` adapter from a release's own parts, for a person who does what is asked.

/** One upload of frames, by the client's calls, which every release has. */
const uploadFrames = (_release, client, phone) => ({
  async capture(call) {
    const challenge = await client.getSelfieChallenge(call);
    if (!challenge.ok) return challenge;
    const movements = challenge.movements.map((movement) => (phone.person.isStill ? 'straight' : movement));
    return { ok: true, selfie: { nonce: challenge.nonce, ...framesFor(movements) } };
  },
  validate: ({ selfie, ...call }) => client.proveSelfie({ ...call, ...selfie }),
});

/** A camera adapter, which is guided where the verifier can guide. */
export function useCamera({ createExpoCameraAdapter }, client) {
  const camera = { requestCameraPermissionsAsync: async () => ({ granted: true }) };
  const adapter = createExpoCameraAdapter({ client, camera, File: class {}, stepMs: 100 });
  const view = {
    async takePictureAsync() {
      const { instruction } = adapter.getSnapshot().preview;
      return { uri: 'data:,', base64: btoa(instruction.replace('look-', '')) };
    },
    async pausePreview() {},
  };
  adapter.subscribe(({ preview }) => {
    preview?.props.ref(view);
    preview?.props.onCameraReady();
  });
  return adapter;
}

export const useVendor = ({ createLivenessSessionAdapter }, client) =>
  createLivenessSessionAdapter({ client, run: async () => ({ ok: true }) });

/** An app on a release's engine and client. `person` says how the next tap is answered, and `tap` sets it. */
export function createPhone(
  release,
  fetch,
  { user = 'ann', signer, clock, selfie: createSelfie = uploadFrames } = {},
) {
  const client = release.createVerifierClient({ url: origin, headers: { 'x-user': user }, fetch, signer });
  const phone = { client, person: {}, statements: [] };
  const selfie = createSelfie(release, client, phone);
  const stepUp = release.createStepUp({
    clock,
    server: client.server,
    password: client.password,
    custom: { authorize: async () => ({ ok: true, proof: { pin: phone.person.pin ?? '1234' } }) },
    device: {
      async authenticate(call) {
        const { kind = 'device-key' } = phone.person;
        const challenge = await client.getDeviceChallenge({ ...call, kind });
        if (!challenge.ok) return challenge;
        const { nonce, statement } = challenge;
        phone.statements.push(statement);
        return client.proveDevice({ ...call, kind, nonce, ...evidenceOf(kind, statement) });
      },
    },
    selfie,
  });
  stepUp.on('getPassword', () => stepUp.setPassword(phone.person.types?.shift() ?? password));
  stepUp.on('getIDVSelfieProcessStartConfirmation', () => stepUp.setIDVSelfieProcessStartConfirmation(true));

  async function tap(id, level, person = {}) {
    phone.person = person;
    await stepUp.getNotifications();
    return stepUp.updateNotification(id, `L${level}`, { number: person.number });
  }
  return Object.assign(phone, { stepUp, selfie, tap });
}
