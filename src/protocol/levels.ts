/**
 * What a person must prove: nothing (0), a password (1), the app's own check (2), device authentication (3) or a
 * selfie (4). Each level selects a method, and a higher one cannot stand in for a lower one.
 */
export type AuthLevel = 0 | 1 | 2 | 3 | 4;

/** The name that a `generateRVN` request gives a level's method. */
export type Authenticator = 'Password' | 'DeviceLDA' | 'ServerBiometric';

/** The only authenticator that each level may name. Levels 0 and 2 name none. */
export const authenticatorByLevel: Readonly<Partial<Record<AuthLevel, Authenticator>>> = {
  1: 'Password',
  3: 'DeviceLDA',
  4: 'ServerBiometric',
};
