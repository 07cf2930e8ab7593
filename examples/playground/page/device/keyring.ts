import type { DeviceAdapter } from 'stepup-engine';
import type { CameraAdapter } from 'stepup-engine/adapters/camera';
import type { EnrolledCredential, Enrolment, VerifierClient } from 'stepup-engine/adapters/http';
import { createWebAuthnAdapter, enrolWebAuthn, isWebAuthnAvailable } from 'stepup-engine/adapters/webauthn';
import { createStore } from '../store.js';
import type { Questions } from './questions.js';
import { createSoftwareKeyAdapter, enrolSoftwareKey, findSoftwareKey } from './software-key.js';

/** The levels that need an enrolment, and what each needs. */
export const slots = [
  { authlevel: 3, slot: 'key', title: 'Device key', invitation: 'Enrol this device' },
  { authlevel: 4, slot: 'face', title: 'Face', invitation: 'Enrol your face' },
] as const;

export type Slot = (typeof slots)[number]['slot'];
export type Method = 'webauthn' | 'software-key' | 'face';

interface Enrolled extends Readonly<Partial<Record<Slot | 'signer', EnrolledCredential | undefined>>> {
  readonly hasPlatformAuthenticator: boolean;
}

/** What this user has enrolled that this browser can use. */
export function createKeyring(
  client: VerifierClient,
  camera: CameraAdapter,
  questions: Questions,
  enrolSigner: () => Promise<EnrolledCredential>,
) {
  const enrolled = createStore<Enrolled>({ hasPlatformAuthenticator: false });
  const webAuthn = createWebAuthnAdapter({ client });
  let chosen = webAuthn;
  let signerId: string | undefined;
  let refreshes = 0;

  async function refresh(): Promise<void> {
    const turn = ++refreshes;
    const [credentials, hasPlatformAuthenticator] = await Promise.all([
      client.listCredentials(),
      isWebAuthnAvailable(),
    ]);
    let newest: { key?: EnrolledCredential; adapter: DeviceAdapter } = { adapter: webAuthn };
    for (const key of credentials) {
      const softwareKey = key.kind === 'software-key' && (await findSoftwareKey(key.id));
      if (softwareKey) newest = { key, adapter: createSoftwareKeyAdapter(client, questions, softwareKey) };
      if (key.kind === 'webauthn' && hasPlatformAuthenticator) newest = { key, adapter: webAuthn };
    }
    if (turn !== refreshes) return;
    chosen = newest.adapter;
    enrolled.set({
      hasPlatformAuthenticator,
      signer: credentials.find(({ id }) => id === signerId),
      key: newest.key,
      face: credentials.find(({ kind }) => kind === 'face'),
    });
  }

  const enrolments = {
    webauthn: (enrolment: Enrolment) =>
      enrolWebAuthn({ ...enrolment, client, name: 'Platform authenticator' }),
    'software-key': (enrolment: Enrolment) =>
      enrolSoftwareKey(client, { ...enrolment, name: 'Software key (demo only)' }),
    face: (enrolment: Enrolment) => camera.enrol({ ...enrolment, name: 'Enrolled' }),
  };

  // The adapter is chosen before the tap. When it fails, the other is not tried: level 3 has no fallback.
  const device: DeviceAdapter = { authenticate: (call) => chosen.authenticate(call) };

  return {
    enrolled,
    device,
    refresh,
    async enrol(method: Method, enrolment: Enrolment) {
      const verdict = await enrolments[method](enrolment);
      await refresh();
      return verdict;
    },
    async enrolSigner(): Promise<void> {
      signerId = (await enrolSigner()).id;
      await refresh();
    },
    async remove({ id }: EnrolledCredential): Promise<void> {
      await client.revokeCredential({ id });
      await refresh();
    },
  };
}
