/** A face that was enrolled through a vendor's session. */
export interface VendorFace {
  readonly faceId: string;
  readonly providerId: string;
}

/** The credential's `externalId`. For a face made from frames, that is the provider's id alone. */
export const externalIdOf = ({ faceId, providerId }: VendorFace) => `session/${faceId}/${providerId}`;

export function vendorFaceOf(credential: {
  readonly kind: string;
  readonly externalId?: string | undefined;
}): VendorFace | undefined {
  const [, faceId, providerId] = /^session\/([\da-f-]{36})\/(.+)$/s.exec(credential.externalId ?? '') ?? [];
  return credential.kind === 'face' && faceId && providerId ? { faceId, providerId } : undefined;
}
