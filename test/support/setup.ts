import fc from 'fast-check';
import { IS_THOROUGH } from './depth.js';

// SPCA_SEED and SPCA_RUNS widen the property tests for a longer run by hand.
fc.configureGlobal({
  seed: Number(process.env.SPCA_SEED ?? 1),
  numRuns: Number(process.env.SPCA_RUNS ?? (IS_THOROUGH ? 200 : 50)),
});
