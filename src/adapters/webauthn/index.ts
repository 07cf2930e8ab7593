export { isWebAuthnAvailable } from './availability.js';
export {
  createWebAuthnAdapter,
  type WebAuthnAdapter,
  type WebAuthnAdapterOptions,
} from './create-webauthn-adapter.js';
export { enrolWebAuthn, type WebAuthnEnrolment } from './enrol-webauthn.js';
