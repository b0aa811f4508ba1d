export { standInBindings } from './bind/stand-ins.js';
export { AsymmetryError, symmetrize } from './bind/symmetrize.js';
export { compile } from './compile.js';
export { LARGEST_EMBEDDED } from './lift/rectangular.js';
export type * from './contract.js';
