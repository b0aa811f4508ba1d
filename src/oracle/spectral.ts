import { createOperator, GramOperator, type Operator } from '../linalg/operator.js';
import type { Task } from '../linalg/task.js';
import { componentOn } from './component.js';
import { Tolerance } from './tolerance.js';
import { Tree } from './tree.js';

/** The largest matrix that is factorised only to try for a bound. */
export const LARGEST_SIDE = 1024;

/** BB' has the non-zero eigenvalues of B'B, and is the smaller where features outnumber observations. */
function smallerSide(operator: Operator): Operator {
  if (!(operator instanceof GramOperator) || operator.depth >= operator.size) return operator;
  const { size, depth, workspace } = operator;
  const factor = new Float64Array(size * depth);
  for (let feature = 0; feature < size; feature++) {
    for (let row = 0; row < depth; row++)
      factor[row * size + feature] = operator.factor[feature * depth + row];
  }
  return createOperator(workspace, { kind: 'gram', size: depth, depth: size, factor });
}

/** A bound on λmax(Σ), and so on every support, proved by one Cholesky factorisation; Infinity where that is slow. */
export function* spectralBound(operator: Operator): Task<number> {
  const depth = operator instanceof GramOperator ? operator.depth : Infinity;
  if (Math.min(operator.size, depth) > LARGEST_SIDE) return Infinity;
  const side = smallerSide(operator);
  const { size } = side;
  const tolerance = new Tolerance(side, size, 0, 0);
  const tree = new Tree(side, size, undefined, { alwaysDense: size, largestDense: size, matrixMemory: 0 });
  tree.start(tolerance.thresholdFor(componentOn(side, side.everything).value));
  if ((yield* tree.advance(Infinity)).kind !== 'closed') return Infinity;
  return tolerance.provedBy(tree.threshold) * (side === operator ? 1 : side.unit);
}
