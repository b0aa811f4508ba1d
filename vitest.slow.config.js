import { defineConfig } from 'vitest/config';
import quick from './vitest.config.js';

/** The tests that take minutes or gigabytes: the costly limits, and faults that are provoked for real. */
export default defineConfig({
  test: {
    ...quick.test,
    include: ['test/**/*.slow.ts', 'test/fuzz/fuzz.test.ts'],
    env: { SPCA_THOROUGH: '1' },
    testTimeout: 600_000,
  },
});
