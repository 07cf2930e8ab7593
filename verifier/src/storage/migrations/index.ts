import type { Dialect } from '../database.js';
import { initial } from './001-initial.js';
import { requests } from './002-requests.js';
import { evidence } from './003-evidence.js';
import { erasures } from './004-erasures.js';

/** Version n is the nth entry. A released entry is never edited: a change is a new one. */
export const migrations: readonly ((dialect: Dialect) => readonly string[])[] = [
  initial,
  requests,
  evidence,
  erasures,
];
