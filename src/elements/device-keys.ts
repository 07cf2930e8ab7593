// The signer, the set-up and a passkey's enrolment share one chunk, which is fetched once the first list has arrived.
import type { SetUpStorage } from '../adapters/set-up/types.js';

export { createBrowserSigner } from '../adapters/browser-signer/index.js';
export { createDeviceSetUp } from '../adapters/set-up/create-device-set-up.js';
export { createWebAuthnAdapter } from '../adapters/webauthn/create-webauthn-adapter.js';

/** Merely reading `localStorage` throws where storage is blocked, so it is read in the calls that the set-up guards. */
export const storage: SetUpStorage = {
  getItem: (key) => localStorage.getItem(key),
  setItem: (key, value) => localStorage.setItem(key, value),
};
