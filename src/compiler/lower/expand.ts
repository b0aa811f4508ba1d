/** Formulas compiled to closures that write them out, at the indices that the cells hold. */
import type { Span } from '../../dsl/syntax.js';
import { apply, multiply, one, type Range } from '../scalar/algebra.js';
import { type Cells, evaluator, fill, newCell, NO_POINT } from '../scalar/evaluate.js';
import type { Index, Scalar } from '../scalar/scalar.js';
import { type Complements, type Expansion, Sum } from './expansion.js';
import type { Layout } from './layout.js';
import { load } from './size.js';
import { spectrumReader } from './spectrum.js';
import { sweep } from './sweep.js';
import { addMagnitude, addMaximum, addProduct, addRoot, addSquare } from './terms.js';

export interface Context {
  readonly layout: Layout;
  readonly cells: Cells;
  /** The statement. */
  readonly span: Span;
  readonly isSummed?: boolean;
}

/** Adds the formula, times a weight that is not zero, to a sum. */
type Writer = (sum: Sum, weight: number) => void;

type Of<Kind> = Extract<Scalar, { kind: Kind }>;

export function expander(
  scalar: Scalar,
  context: Context,
  weight = 1,
): (complements?: Complements) => Expansion {
  const write = writer(scalar, context);
  return (complements) => {
    const sum = new Sum();
    write(sum, weight);
    return sum.finish(complements);
  };
}

/** The lower triangle of weight × (A + A') / 2, where the formula is the entry of A at two indices. */
export function triangleExpander(
  entry: Scalar,
  [rowIndex, columnIndex]: readonly Index[],
  size: Scalar,
  context: Context,
  weight = 1,
): (complements?: Complements) => Expansion[] {
  const [row, column] = [newCell(), newCell()];
  const cells = new Map(context.cells).set(rowIndex, row).set(columnIndex, column);
  const write = writer(entry, { ...context, cells });
  const side = constantReader(size, context);
  const addHalf = (sum: Sum, i: number, j: number): Sum => {
    fill(row, i);
    fill(column, j);
    write(sum, weight / 2);
    return sum;
  };
  return (complements) => {
    const triangle: Expansion[] = [];
    for (let i = 1, last = side(); i <= last; i++) {
      for (let j = 1; j <= i; j++) triangle.push(addHalf(addHalf(new Sum(), i, j), j, i).finish(complements));
    }
    return triangle;
  };
}

function constantReader(scalar: Scalar, { cells }: Context): () => number {
  return evaluator(scalar, cells, NO_POINT).value;
}

function writer(scalar: Scalar, context: Context): Writer {
  const [first, second, third] = scalar.operands;
  if (!scalar.hasVariables) {
    const value = constantReader(scalar, context);
    return (sum, weight) => sum.addConstant(weight * value());
  }
  switch (scalar.kind) {
    case 'variable': {
      const locate = context.layout.get(scalar.name);
      if (!locate) throw new Error(`${scalar.name} has no columns`);
      const [row, column] = [0, 1].map((axis) => constantReader(scalar.operands.at(axis) ?? one, context));
      return (sum, weight) => sum.addColumn(locate(row(), column()), weight);
    }
    case 'choice': {
      const test = constantReader(first, context);
      const [then, otherwise] = [writer(second, context), writer(third, context)];
      return (sum, weight) => (test() !== 0 ? then : otherwise)(sum, weight);
    }
    case 'operation':
      return operationWriter(scalar, context);
    case 'reduction':
      return reductionWriter(scalar, context);
    case 'eigenvalue':
      return second.hasVariables ? sparseWriter(scalar, context) : spectralWriter(scalar, context);
    default:
      throw new Error(`a settled formula has no ${scalar.kind} with variables`);
  }
}

function operationWriter({ operator, operands }: Of<'operation'>, context: Context): Writer {
  const [left, right] = operands;
  switch (operator) {
    case 'add': {
      const [first, second] = [writer(left, context), writer(right, context)];
      return (sum, weight) => {
        first(sum, weight);
        second(sum, weight);
      };
    }
    case 'multiply':
      if (!left.hasVariables) return scaledWriter(left, writer(right, context), context);
      if (!right.hasVariables) return scaledWriter(right, writer(left, context), context);
      return productWriter(left, right, context);
    case 'divide': {
      const [write, divisor] = [writer(left, context), constantReader(right, context)];
      return (sum, weight) => write(sum, weight / divisor());
    }
    case 'abs':
    case 'nonzero': {
      const operand = expander(left, context);
      return (sum, weight) => addMagnitude(sum, weight, operator === 'abs' ? 'abs' : 'card', operand());
    }
    case 'square':
    case 'sqrt': {
      const operand = expander(left, context);
      return (sum, weight) => (operator === 'square' ? addSquare : addRoot)(sum, weight, operand());
    }
    case 'power':
      // The checker allows the exponents 1 and 2 as well, but those are never left as powers.
      return writer(apply('sqrt', left), context);
    case 'min':
    case 'max': {
      const sign = operator === 'max' ? 1 : -1;
      const [first, second] = operands.map((operand) => expander(operand, context, sign));
      return (sum, weight) => addMaximum(sum, sign * weight, [first(), second()]);
    }
    default:
      throw new Error(`${operator} applies only to constants`);
  }
}

function scaledWriter(factor: Scalar, write: Writer, context: Context): Writer {
  const value = constantReader(factor, context);
  return (sum, weight) => {
    const scaled = weight * value();
    if (scaled !== 0) write(sum, scaled);
  };
}

/** Constant factors go to the weight, so that c x × x is seen to be a square. */
function productWriter(left: Scalar, right: Scalar, context: Context): Writer {
  const [a, b] = [unscaled(left), unscaled(right)];
  const [first, second] = [expander(a.core, context), expander(b.core, context)];
  const write: Writer = (sum, weight) => addProduct(sum, weight, [first(), second()], !context.isSummed);
  return scaledWriter(multiply(a.factor, b.factor), write, context);
}

function unscaled(scalar: Scalar): { factor: Scalar; core: Scalar } {
  if (scalar.kind !== 'operation' || scalar.operator !== 'multiply') return { factor: one, core: scalar };
  const [left, right] = scalar.operands;
  const [constant, rest] = left.hasVariables ? [right, left] : [left, right];
  if (constant.hasVariables) return { factor: one, core: scalar };
  const { factor, core } = unscaled(rest);
  return { factor: multiply(constant, factor), core };
}

function reductionWriter({ reducer, index, operands }: Of<'reduction'>, context: Context): Writer {
  const [from, to, body] = operands;
  const { cells, run } = sweep({ index, from, to }, load(body, reducer), context.cells);
  const within = { ...context, cells, isSummed: true };
  if (reducer === 'add') {
    const write = writer(body, within);
    return (sum, weight) => run(() => write(sum, weight));
  }
  const sign = reducer === 'max' ? 1 : -1;
  const candidate = expander(body, within, sign);
  return (sum, weight) => {
    const candidates: Expansion[] = [];
    run(() => candidates.push(candidate()));
    addMaximum(sum, sign * weight, candidates);
  };
}

function spectralWriter(
  { row, column, operands: [size, , entry] }: Of<'eigenvalue'>,
  context: Context,
): Writer {
  const triangle = triangleExpander(entry, [row, column], size, context);
  return (sum, weight) => {
    const operands = triangle();
    if (operands.length <= 1) addMaximum(sum, weight, operands);
    else sum.addTerm({ kind: 'lambda_max', weight, operands });
  };
}

function sparseWriter(scalar: Of<'eigenvalue'>, context: Context): Writer {
  const [size, member] = scalar.operands;
  const positions: Range = { index: scalar.row, from: one, to: size };
  const { cells, run } = sweep(positions, one, context.cells);
  const marker = expander(member, { ...context, cells });
  const read = spectrumReader(scalar, context.cells, context.span);
  return (sum, weight) => {
    const operands: Expansion[] = [];
    run(() => operands.push(marker()));
    if (operands.length === 0) return addMaximum(sum, weight, []);
    const { spectrum, factor } = read(operands.length);
    sum.addTerm({ kind: 'sparse_eig', weight: weight * factor, operands, spectrum });
  };
}
