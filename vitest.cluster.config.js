import { defineConfig } from 'vitest/config';

/** The tests that need redis-server. */
export default defineConfig({
  test: {
    include: ['test/cluster/*.cluster.ts'],
    setupFiles: ['test/support/setup.ts', 'test/cluster/short-turns.js'],
    // The tests run the built modules, which Node loads itself.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 90_000,
    maxConcurrency: 8,
    maxWorkers: 1,
    isolate: false,
  },
});
