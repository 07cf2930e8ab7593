export { createVerifier, type FullVerifier, type Verifier } from './create-verifier.js';
export { isSignedBy } from './credentials/keys.js';
export type { CredentialKind, EnrolledCredential } from './credentials/types.js';
export type { CallbackOptions, FloodOptions } from './delivery/options.js';
export type { WebAuthnOptions } from './device/options.js';
export { buildStatement as statementOf, type GenerateRvnRequest } from './engine.js';
export { basicAuth } from './http/basic-auth.js';
export type { LockoutOptions } from './locks/lockout.js';
export type { CodeCall, CodeMethodOptions, MethodOptions } from './methods/options.js';
export type { FailedCallback, Lock, Metrics, Operations } from './operations/types.js';
export type { LimitOptions, VerifierHooks, VerifierOptions } from './options.js';
export type { CancelReason, ProofType, StatusRecord } from './requests/status-record.js';
export { VerifierError, type VerifierErrorCode } from './runtime/error.js';
export type { LogEntry } from './runtime/log.js';
export type { SelfieOptions } from './selfie/options.js';
export type {
  BiometricGuide,
  BiometricProvider,
  BiometricRefusal,
  Frame,
  Movement,
  Pose,
  SeenPose,
  Selfie,
} from './selfie/provider.js';
export type { LivenessSessionOptions } from './vendor-sessions/options.js';
export type { FaceCall, SessionProvider, VendorSession } from './vendor-sessions/provider.js';
