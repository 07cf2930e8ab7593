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
}
