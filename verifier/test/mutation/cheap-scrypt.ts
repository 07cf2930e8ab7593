// Most tests enrol something, and at its real cost scrypt would be half of every mutant's run.
import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';

crypto.scrypt = (secret, salt, length, done) => done(null, crypto.scryptSync(secret, salt, length, { N: 2 }));
syncBuiltinESMExports();
