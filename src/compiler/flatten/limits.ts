/** How large a formula and a length may be. docs/limits.md lists the same figures. */
import { ModelError } from '../../dsl/diagnostic.js';
import type { Span } from '../../dsl/syntax.js';
import type { Scalar } from '../scalar/scalar.js';

/** For a size, and for the end of a range. No data is longer, and the product of two is still about exact. */
export const LONGEST = 1e8;

/** The later passes walk a formula as a tree, and recurse. */
const MOST_NODES = 500_000;
const GREATEST_HEIGHT = 1200;

interface Measure {
  readonly nodes: number;
  readonly height: number;
}

const LEAF: Measure = { nodes: 1, height: 1 };
const measures = new WeakMap<Scalar, Measure>();

/** A part that is used twice counts twice, but is measured once: 1 / (1 / ...) doubles at each level. */
function measure(scalar: Scalar): Measure {
  if (scalar.operands.length === 0) return LEAF;
  let known = measures.get(scalar);
  if (known) return known;
  let [nodes, height] = [0, 0];
  for (const operand of scalar.operands) {
    const part = measure(operand);
    nodes += part.nodes;
    height = Math.max(height, part.height);
  }
  // Recognition multiplies a square out.
  if (scalar.kind === 'operation' && scalar.operator === 'square' && scalar.hasVariables) nodes *= 2;
  measures.set(scalar, (known = { nodes: nodes + 1, height: height + 1 }));
  return known;
}

export function nodesIn(scalar: Scalar): number {
  return measure(scalar).nodes;
}

/** The formula, unless it is too large for the passes that follow. */
export function modest(scalar: Scalar, span: Span): Scalar {
  const { nodes, height } = measure(scalar);
  if (nodes <= MOST_NODES && height <= GREATEST_HEIGHT) return scalar;
  const excess =
    nodes > MOST_NODES
      ? `has over ${MOST_NODES.toLocaleString('en-US')} operations`
      : `chains over ${GREATEST_HEIGHT} operations`;
  const help = 'make a part of it a variable with an equality constraint, or a parameter';
  throw new ModelError([
    { code: 'too-large', span, message: `written out in full, this expression ${excess}`, help },
  ]);
}
