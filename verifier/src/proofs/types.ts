/** What an answer rested on. `unverified` is the app's bare word that LDA passed. */
export type ProofType =
  'none' | 'password' | 'custom' | 'webauthn' | 'device-key' | 'software-key' | 'unverified' | 'selfie';

/** Whether the proof is itself an enrolled key's signature. */
export const isLevel3Signature = (proofType?: ProofType): boolean =>
  proofType === 'webauthn' || proofType === 'device-key' || proofType === 'software-key';

/** What an enrolled key signed, with all that it takes to check that after the key is gone. */
export interface Signature {
  readonly credentialId: string;
  readonly kind: 'webauthn' | 'device-key' | 'software-key';
  /** Base64 of a SubjectPublicKeyInfo. */
  readonly publicKey: string;
  readonly enrolledAt: number;
  /** The statement's last part. */
  readonly nonce: string;
  /** Base64. */
  readonly value: string;
  /** Base64 of what a passkey signs in the statement's place. */
  readonly webauthn?: { readonly authenticatorData: string; readonly clientDataJSON: string } | undefined;
  /** Of the frames that came with the request. The nonce ends in it. */
  readonly framesDigest?: string | undefined;
}

/** A signature as it is kept with an answer. */
export type KeptSignature = Signature & { readonly statement: string };

/** The JSON in a notification's `evidence` column. It never holds a password, frame or template. */
export interface Evidence {
  /** Over the answer: level 3's own, or else the signer's. */
  readonly answer?: KeptSignature | undefined;
  /** Level 4: over the request whose frames completed the proof. */
  readonly frames?: KeptSignature | undefined;
}
