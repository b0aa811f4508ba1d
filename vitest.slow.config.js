import { defineConfig } from 'vitest/config';
import quick from './vitest.config.js';

/** The quick tests with more cases, and those that take minutes or gigabytes. */
export default defineConfig({
  test: {
    ...quick.test,
    include: ['test/**/*.{slow,test}.ts'],
    env: { SPCA_THOROUGH: '1' },
    testTimeout: 600_000,
  },
});
