/** What an answer rested on. `unverified` is the app's bare word that LDA passed. */
export type ProofType =
  'none' | 'password' | 'custom' | 'webauthn' | 'device-key' | 'software-key' | 'unverified' | 'selfie';
