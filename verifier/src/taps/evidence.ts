import type { ProofType } from '../requests/status-record.js';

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
  /** The digest of the frames that came with the request. The nonce ends in it. */
  readonly framesDigest?: string | undefined;
}

/** What a proof's ticket holds. */
export interface Proof {
  readonly proofType: ProofType;
  readonly credentialId?: string | undefined;
  readonly signature?: Signature | undefined;
}

/** A signature as it is kept with an answer. */
export type KeptSignature = Signature & { readonly statement: string };

/** A step of a method that passed. */
export interface KeptStep {
  readonly step: string;
  readonly proofType: ProofType;
  readonly passedAt: number;
  /** The `device` step's own signature. */
  readonly device?: KeptSignature | undefined;
  /** The signature over the frames that completed the `selfie` step. */
  readonly frames?: KeptSignature | undefined;
}

/** The JSON in a notification's `evidence` column. It never holds a password, code, frame or template. */
export interface Evidence {
  /** The signature over the answer: level 3's own, or else the signer's, or else that of a method's `device` step. */
  readonly answer?: KeptSignature | undefined;
  /** Level 4: the signature over the request whose frames completed the proof. */
  readonly frames?: KeptSignature | undefined;
  readonly steps?: readonly KeptStep[] | undefined;
}
