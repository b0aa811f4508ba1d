import { defineConfig } from 'vitest/config';

// With --mode slow, it runs the longer tests instead.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'slow' ? 'test/cluster/*.slow.ts' : 'test/cluster/*.cluster.ts'],
    setupFiles: ['test/support/setup.ts', 'test/cluster/short-turns.js'],
    // The tests run the built modules, which Node loads itself.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 90_000,
    maxConcurrency: 8,
    maxWorkers: 1,
    isolate: false,
  },
}));
