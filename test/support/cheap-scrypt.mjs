// Most tests of the verifier enrol something, and scrypt is slow on purpose. The other suites run it at its real cost.
import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';

crypto.scrypt = (secret, salt, length, done) => done(null, crypto.scryptSync(secret, salt, length, { N: 2 }));
syncBuiltinESMExports();
