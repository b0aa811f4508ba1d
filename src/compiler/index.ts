export { AsymmetryError, symmetrize } from './bind/symmetrize.js';
export type * from './contract.js';
