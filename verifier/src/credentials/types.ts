/** `device-key`: the platform releases it only after LDA. `software-key`: nothing guards it. */
export type CredentialKind = 'webauthn' | 'device-key' | 'software-key' | 'face';

/** Something that a user has enrolled. */
export interface EnrolledCredential {
  readonly id: string;
  readonly kind: CredentialKind;
  readonly name: string;
  /** Epoch milliseconds. It answers only notifications created after this. */
  readonly createdAt: number;
  readonly lastUsedAt?: number;
  /** Of a `device-key` or `software-key`: base64 of its SubjectPublicKeyInfo. */
  readonly publicKey?: string;
  /** Of a passkey: whether it is copied to the person's other devices, as of its last use. Absent where not known. */
  readonly isSynced?: boolean;
}
