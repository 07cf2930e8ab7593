import type { StoredCredential } from '../credentials/table.js';

/** A face that was enrolled through a vendor's session. */
export interface VendorFace {
  readonly faceId: string;
  readonly providerId: string;
}

/** The credential's `externalId`. For a face made from frames, that is the provider's id alone. */
export const toExternalId = ({ faceId, providerId }: VendorFace) => `session/${faceId}/${providerId}`;

export function parseVendorFace(credential: StoredCredential): VendorFace | undefined {
  const [, faceId, providerId] = /^session\/([\da-f-]{36})\/(.+)$/s.exec(credential.externalId ?? '') ?? [];
  return credential.kind === 'face' && faceId && providerId ? { faceId, providerId } : undefined;
}
