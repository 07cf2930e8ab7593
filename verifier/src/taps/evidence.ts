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

/** A signature as it is kept with an answer. */
export type KeptSignature = Signature & { readonly statement: string };

/** The JSON in a notification's `evidence` column. It never holds a password, frame or template. */
export interface Evidence {
  /** The signature over the answer: level 3's own, or else the signer's. */
  readonly answer?: KeptSignature | undefined;
  /** Level 4: the signature over the request whose frames completed the proof. */
  readonly frames?: KeptSignature | undefined;
}
