// Migrates the database in its first argument, and is killed after the statements of the version in its second.
import { migrations } from '../../src/storage/migrations/index.js';
import { openDatabase } from '../../src/storage/open-database.js';

const [location, version] = process.argv.slice(2);
const statementsFor = migrations[version - 1];
migrations[version - 1] = function* (dialect) {
  yield* statementsFor(dialect);
  // More than SQLite's cache holds, so that uncommitted pages have reached the disk.
  if (dialect === 'sqlite') yield 'create table ballast as select randomblob(4000000)';
  process.kill(process.pid, 'SIGKILL');
};
await openDatabase(location, () => {});
