import { describe } from 'vitest';
import { releases } from './load-release.js';
import { sideBySideSuite } from './side-by-side.js';
import { storedSuite } from './stored.js';
import { schema4Suite } from './stored-schema-4.js';

/** All that is tested on both kinds of database. */
export function databaseSuites(restore, newDatabase) {
  describe.each(releases)('the database of %s', (release) => storedSuite(() => restore(release)));
  describe('what schema 4 added', () => schema4Suite(() => restore('7a8652c')));
  describe('side by side', () => sideBySideSuite(newDatabase));
}
