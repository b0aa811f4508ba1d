import fc from 'fast-check';
import { IS_THOROUGH } from './depth.js';

// The tests start Node some two hundred times and use no TLS, and each start would parse these certificates.
delete process.env.NODE_EXTRA_CA_CERTS;

// SPCA_SEED and SPCA_RUNS widen the property tests for a longer run by hand.
fc.configureGlobal({
  seed: Number(process.env.SPCA_SEED ?? 1),
  numRuns: Number(process.env.SPCA_RUNS ?? (IS_THOROUGH ? 200 : 30)),
});
