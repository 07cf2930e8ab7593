export { createVerifier, type FullVerifier, type Verifier } from './create-verifier.js';
export type { CallbackOptions, FloodOptions } from './delivery/options.js';
export { type GenerateRvnRequest, statementOf } from './engine.js';
export type { CredentialKind, EnrolledCredential } from './enrolment/types.js';
export { basicAuth } from './http/basic-auth.js';
export type { LockoutOptions } from './locks/options.js';
export type { FailedCallback, Lock, Metrics, Operations } from './operations/types.js';
export type { LimitOptions, VerifierHooks, VerifierOptions } from './options.js';
export { isSignedBy } from './proofs/keys.js';
export type { WebAuthnOptions } from './proofs/options.js';
export type { ProofType } from './proofs/types.js';
export type { CancelReason, StatusRecord } from './requests/status-record.js';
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
export type { LivenessSessionOptions } from './sessions/options.js';
export type { FaceCall, SessionProvider, VendorSession } from './sessions/provider.js';
