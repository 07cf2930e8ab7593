import { defineConfig } from 'vitest/config';
import base from '../../../vitest.config.js';

export default defineConfig({
  resolve: base.resolve,
  test: {
    include: [
      'verifier/test/mutation/rules.ts',
      'verifier/test/{proofs,passkeys,receipts,options,openapi}.test.ts',
    ],
    setupFiles: ['test/support/between-files.ts'],
    testTimeout: 15_000,
    isolate: false,
  },
});
