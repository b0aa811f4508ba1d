import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 60_000,
    // Every core, and each loads the compiler and the solvers once.
    maxWorkers: availableParallelism(),
    isolate: false,
    execArgv: ['--max-semi-space-size=64'],
  },
});
