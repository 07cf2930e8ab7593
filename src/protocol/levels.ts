/** What a person must prove. A level selects a method; the levels are not a ladder. */
export type AuthLevel = 0 | 1 | 2 | 3 | 4;

/** The name that a `generateRVN` request gives a level's method. */
export type Authenticator = 'Password' | 'DeviceLDA' | 'ServerBiometric';

/** The only authenticator that each level may name. Levels 0 and 2 name none. */
export const authenticatorByLevel: Readonly<Partial<Record<AuthLevel, Authenticator>>> = {
  1: 'Password',
  3: 'DeviceLDA',
  4: 'ServerBiometric',
};
