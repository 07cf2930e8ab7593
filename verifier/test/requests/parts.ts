import { describe } from 'vitest';
import { callingBack } from './calling-back.js';
import { creating } from './creating.js';
import { erasing } from './erasing.js';
import { operating } from './operating.js';
import { pushing } from './pushing.js';
import { watching } from './watching.js';

/** A request's life around its answer. Both databases run all of it. */
export function requestsSuite(newDatabase) {
  const parts = { creating, watching, pushing, callingBack, operating, erasing };
  for (const [name, part] of Object.entries(parts)) describe(name, () => part(newDatabase));
}
