import type { DeviceAdapter } from 'stepup-engine';
import type { CameraAdapter } from 'stepup-engine/adapters/camera';
import type { EnrolledCredential, Enrolment, VerifierClient } from 'stepup-engine/adapters/http';
import { createWebAuthnAdapter, enrolWebAuthn, isWebAuthnAvailable } from 'stepup-engine/adapters/webauthn';
import { createStore } from '../store.js';
import type { Prompts } from './prompts.js';
import { createSoftwareKeyAdapter, enrolSoftwareKey, findSoftwareKey } from './software-key.js';

/** The credential that each of levels 3 and 4 needs. */
export const levelCredentials = [
  { authlevel: 3, credentialType: 'key', title: 'Device key', enrolCaption: 'Enrol this device' },
  { authlevel: 4, credentialType: 'face', title: 'Face', enrolCaption: 'Enrol your face' },
] as const;

export type CredentialType = (typeof levelCredentials)[number]['credentialType'];
export type EnrolmentMethod = 'webauthn' | 'software-key' | 'face';

interface EnrolledCredentials
  extends Readonly<Partial<Record<CredentialType | 'signer', EnrolledCredential | undefined>>> {
  readonly hasPlatformAuthenticator: boolean;
}

/** Lists, enrols and removes those of the user's credentials that this browser can use. */
export function createCredentialManager(
  client: VerifierClient,
  camera: CameraAdapter,
  prompts: Prompts,
  enrolSigner: () => Promise<EnrolledCredential>,
) {
  const enrolled = createStore<EnrolledCredentials>({ hasPlatformAuthenticator: false });
  const webAuthn = createWebAuthnAdapter({ client });
  let deviceAdapter = webAuthn;
  let signerId: string | undefined;
  let latestRefreshId = 0;

  async function refresh(): Promise<void> {
    const refreshId = ++latestRefreshId;
    const [credentials, hasPlatformAuthenticator] = await Promise.all([
      client.listCredentials(),
      isWebAuthnAvailable(),
    ]);
    let newest: { key?: EnrolledCredential; adapter: DeviceAdapter } = { adapter: webAuthn };
    for (const key of credentials) {
      const softwareKey = key.kind === 'software-key' && (await findSoftwareKey(key.id));
      if (softwareKey) newest = { key, adapter: createSoftwareKeyAdapter(client, prompts, softwareKey) };
      if (key.kind === 'webauthn' && hasPlatformAuthenticator) newest = { key, adapter: webAuthn };
    }
    // A newer refresh has started meanwhile, so this result is stale.
    if (refreshId !== latestRefreshId) return;
    deviceAdapter = newest.adapter;
    enrolled.set({
      hasPlatformAuthenticator,
      signer: credentials.find(({ id }) => id === signerId),
      key: newest.key,
      face: credentials.find(({ kind }) => kind === 'face'),
    });
  }

  const enrolByMethod = {
    webauthn: (enrolment: Enrolment) =>
      enrolWebAuthn({ ...enrolment, client, name: 'Platform authenticator' }),
    'software-key': (enrolment: Enrolment) =>
      enrolSoftwareKey(client, { ...enrolment, name: 'Software key (demo only)' }),
    face: (enrolment: Enrolment) => camera.enrol({ ...enrolment, name: 'Enrolled' }),
  };

  // The adapter is chosen before the tap. If it fails, the other one is not tried, because level 3 has no fallback.
  const device: DeviceAdapter = { authenticate: (call) => deviceAdapter.authenticate(call) };

  return {
    enrolled,
    device,
    refresh,
    async enrol(method: EnrolmentMethod, enrolment: Enrolment) {
      const verdict = await enrolByMethod[method](enrolment);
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
