// AssemblyScript, built twice: with SIMD, and without as the scalar path. ../kernels.ts states each contract.
// The kernels keep no state and own no memory, so any number of threads can share one module.

export { combineColumns, dotColumns, gramRows } from './gram';
export { addProducts, compactMatrix, denseRowSums, schurUpdate, swapWithLast } from './dense';
export { finishLists, listRow, listTile, quantize } from './lists';
export { listedMagnitudes, listedRowSums } from './listed';
export { positivePart } from './eigen';
export { cholesky, rowProducts, solveLower, solveUpper } from './cholesky';
export { spectrum } from './spectrum';
