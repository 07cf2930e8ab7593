import type { RequestBody, StatusRecord } from 'stepup-verifier/client';

/** What one `acr` value promises. */
export interface Assurance {
  readonly acr: string;
  /** What the Approve button demands. */
  readonly demand: Pick<RequestBody['actions'][number], 'authlevel' | 'authenticator'>;
  /** The proofs that keep the promise. */
  readonly proofs: readonly StatusRecord['proof_type'][];
  /** The methods that the ID token names. */
  readonly amr: readonly string[];
}

export const assurances: readonly Assurance[] = [
  { acr: 'urn:example:acr:password', demand: { authlevel: 1 }, proofs: ['password'], amr: ['pwd'] },
  {
    acr: 'urn:example:acr:device',
    demand: { authlevel: 3, authenticator: 'DeviceLDA' },
    // A verifier may also let `software-key` and `unverified` pass level 3, and neither checks the person.
    proofs: ['webauthn', 'device-key'],
    // Not `hwk`, `fpt` or `face`: no attestation is checked, and a device does not say what unlocked its key.
    amr: ['pop', 'user'],
  },
  {
    acr: 'urn:example:acr:selfie',
    demand: { authlevel: 4, authenticator: 'ServerBiometric' },
    proofs: ['selfie'],
    amr: ['face'],
  },
];

/** The first of a request's `acr_values` that is known: a client lists them in order of preference. */
export function assuranceFor(acrValues: unknown): Assurance | undefined {
  const wanted = typeof acrValues === 'string' ? acrValues.split(' ') : [];
  return wanted.flatMap((value) => assurances.filter(({ acr }) => acr === value))[0];
}

/** Levels are different methods and no ladder, so a higher one does not do. */
export const isMetBy = ({ demand, proofs }: Assurance, { authlevel, proof_type }: StatusRecord): boolean =>
  authlevel === demand.authlevel && proofs.includes(proof_type);
