import { describe } from 'vitest';
import { copies } from './copies.js';
import { evidence } from './evidence.js';
import { numbers } from './numbers.js';
import { replays } from './replays.js';
import { signatures } from './signatures.js';

/** What stands around every level's proof. Both databases run all of it. */
export function proofSuite(newDatabase) {
  const parts = { copies, signatures, replays, numbers, evidence };
  for (const [name, part] of Object.entries(parts)) describe(name, () => part(newDatabase));
}
