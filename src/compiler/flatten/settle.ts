/** The checks that wait for the data: positions in range, equal sizes, no division by zero, no NaN. */
import { ModelError } from '../../dsl/diagnostic.js';
import { and, implies, not, one, type Range } from '../scalar/algebra.js';
import { NO_POINT, valueOf } from '../scalar/evaluate.js';
import { mapOperands, node, number, type Scalar } from '../scalar/scalar.js';
import { counterexample, describeWitness } from '../scalar/search.js';
import { metered, spendOn } from './work.js';

/** The points at which a formula is evaluated: those of the ranges where the guard holds. */
export interface Reach {
  readonly ranges: readonly Range[];
  readonly guard: Scalar;
}

export const ONCE: Reach = { ranges: [], guard: one };

/** The formula with each check proved wherever it is reached and then removed, and each constant worked out. */
export function settle(scalar: Scalar, reach: Reach = ONCE): Scalar {
  if (scalar.operands.length === 0) return scalar;
  const settled = settleOperands(scalar, reach);
  spendOn(settled, reach.ranges);
  return settled.free.length === 0 && !settled.hasVariables ? number(valueOf(settled)) : settled;
}

function settleOperands(scalar: Scalar, reach: Reach): Scalar {
  const [first, second, third] = scalar.operands;
  const { ranges, guard } = reach;
  switch (scalar.kind) {
    case 'checked': {
      const witness = counterexample(ranges, metered(implies(guard, settle(first, reach)), ranges));
      if (!witness) return settle(second, reach);
      const fault = scalar.fault((part) => valueOf(part, NO_POINT, witness));
      const named = new Map([...witness].filter(([index]) => !index.isImplicit));
      throw new ModelError([{ ...fault, message: fault.message + describeWitness(named) }]);
    }
    case 'choice': {
      const test = settle(first, reach);
      if (test.kind === 'number') return settle(test.value === 0 ? third : second, reach);
      const then = settle(second, { ranges, guard: and(guard, test) });
      return node(scalar, [test, then, settle(third, { ranges, guard: and(guard, not(test)) })]);
    }
    case 'reduction': {
      const [from, to] = [settle(first, reach), settle(second, reach)];
      const body = settle(third, { ranges: [...ranges, { index: scalar.index, from, to }], guard });
      return node(scalar, [from, to, body]);
    }
    case 'eigenvalue': {
      const size = settle(first, reach);
      const cells = [scalar.row, scalar.column].map((index) => ({ index, from: one, to: size }));
      const within = { ranges: [...ranges, ...cells], guard };
      return node(scalar, [size, settle(second, within), settle(third, within)]);
    }
    default:
      return mapOperands(scalar, (operand) => settle(operand, reach));
  }
}

/** The value of a formula that has no indices and no variables. */
export function settledValue(scalar: Scalar): number {
  return valueOf(settle(scalar));
}

/** Each range settled within those before it. */
export function settleRanges(ranges: readonly Range[]): Range[] {
  const settled: Range[] = [];
  for (const { index, from, to } of ranges) {
    const reach = { ranges: [...settled], guard: one };
    settled.push({ index, from: settle(from, reach), to: settle(to, reach) });
  }
  return settled;
}
