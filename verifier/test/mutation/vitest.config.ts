import { basename } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import base from '../../../vitest.config.js';

const order = ['openapi', 'options', 'passkeys', 'receipts', 'rules', 'proofs'];
const placeOf = ({ moduleId }) => order.findIndex((name) => basename(moduleId).startsWith(name));

/** A mutant's run stops at its first failure. */
class QuickFirst extends BaseSequencer {
  async sort(files) {
    return files.toSorted((a, b) => placeOf(a) - placeOf(b));
  }
}

export default defineConfig({
  resolve: base.resolve,
  test: {
    include: [
      'verifier/test/mutation/rules.ts',
      'verifier/test/{proofs,passkeys,receipts,options,openapi}.test.ts',
    ],
    sequence: { sequencer: QuickFirst },
    setupFiles: ['verifier/test/mutation/cheap-scrypt.ts', 'test/support/between-files.ts'],
    testTimeout: 15_000,
    isolate: false,
  },
});
