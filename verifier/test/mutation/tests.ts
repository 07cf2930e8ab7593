// The tests that the proof, lock and receipt code can break. None starts another process.
import '../http/openapi.test.js';
import '../options.test.js';
import '../passkeys.test.js';
import '../taps/answer-edges.test.js';
import '../device/challenge-and-key-edges.test.js';
import '../locks/lockout-edges.test.js';
import '../storage/tickets.test.js';
import '../proofs.test.js';
import '../receipts/receipts.test.js';
import '../receipts/claims.test.js';
import '../receipts/bad-input.test.js';
import { describe } from 'vitest';
import { answers } from '../suite/answers.js';
import { devices } from '../suite/devices.js';
import { passwords } from '../suite/passwords.js';
import { selfies } from '../suite/selfies.js';
import { webauthn } from '../suite/webauthn.js';
import { newSqlite } from '../support/databases.js';

for (const [name, part] of Object.entries({ answers, passwords, devices, webauthn, selfies }))
  describe(name, () => part(newSqlite));
