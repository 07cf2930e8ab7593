export { createVerifierClient, type FullVerifierClient } from './create-verifier-client.js';
export type { MethodCalls } from './methods.js';
export type { GuidedSelfieCalls, Hint } from './selfie.js';
export type { LivenessSession, SessionCalls } from './sessions.js';
export type { SetUpCalls, SetUpOffer } from './set-up.js';
export type {
  DeviceChallenge,
  DeviceEvidence,
  EnrolledCredential,
  Enrolment,
  Frame,
  HistoryList,
  HistoryQuery,
  KeyKind,
  Movement,
  SelfieChallenge,
  SelfieEvidence,
  Signer,
  Verdict,
  VerifierClient,
  VerifierClientOptions,
  VerifierRefusal,
} from './types.js';
