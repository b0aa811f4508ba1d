import fc from 'fast-check';

/** `npm test` must be quick. `npm run test:slow` sets this, and runs the same tests more widely. */
export const IS_THOROUGH = Boolean(process.env.SPCA_THOROUGH);

/** The settings of a property whose cases are so costly that it takes only this share of the usual number. */
export const fewRuns = (share) => ({ numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns) });
