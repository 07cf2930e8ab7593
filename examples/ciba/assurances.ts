import type { RequestBody, StatusRecord } from 'stepup-verifier/client';

/** What one `acr` value guarantees to the client. */
export interface Assurance {
  readonly acr: string;
  /** The level and authenticator that the Approve button requires. */
  readonly requirement: Pick<RequestBody['actions'][number], 'authlevel' | 'authenticator'>;
  /** The proof types that satisfy this `acr` value. */
  readonly acceptedProofs: readonly StatusRecord['proof_type'][];
  /** The methods that the ID token names. */
  readonly amr: readonly string[];
}

export const assurances: readonly Assurance[] = [
  {
    acr: 'urn:example:acr:password',
    requirement: { authlevel: 1 },
    acceptedProofs: ['password'],
    amr: ['pwd'],
  },
  {
    acr: 'urn:example:acr:device',
    requirement: { authlevel: 3, authenticator: 'DeviceLDA' },
    // A verifier may also let `software-key` and `unverified` pass level 3, and neither checks the person.
    acceptedProofs: ['webauthn', 'device-key'],
    // `hwk`, `fpt` and `face` are not claimed: no attestation is checked, and a device does not say what unlocked
    // its key.
    amr: ['pop', 'user'],
  },
  {
    acr: 'urn:example:acr:selfie',
    requirement: { authlevel: 4, authenticator: 'ServerBiometric' },
    acceptedProofs: ['selfie'],
    amr: ['face'],
  },
];

/** Finds the first known value in a request's `acr_values`, which a client lists in order of preference. */
export function findAssurance(acrValues: unknown): Assurance | undefined {
  const wanted = typeof acrValues === 'string' ? acrValues.split(' ') : [];
  return wanted.flatMap((value) => assurances.filter(({ acr }) => acr === value))[0];
}

/** The level must match exactly. Levels are different methods, so a higher one does not satisfy a lower one. */
export const meetsAssurance = (
  { requirement, acceptedProofs }: Assurance,
  { authlevel, proof_type }: StatusRecord,
): boolean => authlevel === requirement.authlevel && acceptedProofs.includes(proof_type);
