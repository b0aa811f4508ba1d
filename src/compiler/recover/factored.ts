/**
 * The same formulas, regrouped for a point with k non-zeros where X = v v' and Σ = B'B has n observations. Written
 * out, x'Σx and ⟨Σ, X⟩ cost k²n, the row sums of X k², and λmax(Σ_S) k³. Regrouped they cost kn, k and kn².
 */
import type { GramSymmetric } from '../../linalg/symmetric.js';
import { apply, datum, multiply, one } from '../scalar/algebra.js';
import { formulaTable, valueOf } from '../scalar/evaluate.js';
import { UNKNOWN } from '../scalar/interval.js';
import { type Index, indexed, mapOperands, node, number, same, type Scalar } from '../scalar/scalar.js';
import { largestEigenvalue, symmetricBlock } from '../scalar/spectral.js';
import type { Point, Table } from '../scalar/table.js';

type Of<Kind> = Scalar & { readonly kind: Kind };

export function factored(scalar: Scalar, point: Point): Scalar {
  if (!scalar.hasVariables) return scalar;
  if (scalar.kind === 'eigenvalue') return smallerEigenvalue(scalar, point) ?? scalar;
  const inner = mapOperands(scalar, (operand) => factored(operand, point));
  const root = inner.kind === 'variable' && point.get(inner.name)?.root;
  if (root) return productOf(inner.operands.map((position) => datum(root, position, one)));
  if (inner.kind === 'reduction' && inner.reducer === 'add') return regroupedSum(inner, point);
  if (inner.kind !== 'operation' || (inner.operator !== 'abs' && inner.operator !== 'square')) return inner;
  return productOf(factorsOf(inner.operands[0]).map((factor) => apply(inner.operator, factor)));
}

function factorsOf(scalar: Scalar): Scalar[] {
  const isProduct = scalar.kind === 'operation' && scalar.operator === 'multiply';
  return isProduct ? scalar.operands.flatMap(factorsOf) : [scalar];
}

function productOf(factors: readonly Scalar[]): Scalar {
  return factors.reduce(multiply, one);
}

/** Where the formula is an entry of B'B with the index as just one of its positions: B, and the other position. */
function gramAlong(scalar: Scalar, index: Index): { gram: GramSymmetric; other: Scalar } | undefined {
  const gram = scalar.kind === 'datum' ? scalar.table.symmetric : undefined;
  const other = scalar.operands.find(({ free }) => !free.includes(index));
  const isAlong = scalar.operands.some((position) => same(position, indexed(index)));
  return gram?.kind === 'gram' && other && isAlong ? { gram, other } : undefined;
}

/** What does not vary leaves the sum, and the evaluator then remembers what is left. */
function regroupedSum(sum: Of<'reduction'>, point: Point): Scalar {
  const { index, operands } = sum;
  const [from, to, body] = operands;
  if (from.kind !== 'number' || to.kind !== 'number' || from.value > to.value) return sum;
  const [varying, fixed] = [true, false].map((wanted) =>
    factorsOf(body).filter(({ free }) => free.includes(index) === wanted),
  );
  const place = varying.findIndex((factor) => gramAlong(factor, index));
  const weight = productOf(varying.filter((_, at) => at !== place));
  const along = place >= 0 && weight.free.every((used) => used === index) && gramAlong(varying[place], index);
  if (!along) return productOf([...fixed, node(sum, [from, to, productOf(varying)])]);

  const weights = new Float64Array(along.gram.size);
  const { at } = formulaTable(weight, [index, { name: 'unused' }], [along.gram.size, 1], point);
  for (let position = from.value; position <= to.value; position++) weights[position - 1] = at(position, 1);
  return productOf([...fixed, datum(imageOf(weights, along.gram), along.other, one)]);
}

/** B'(B w). */
function imageOf(weights: Float64Array, { size, depth, factor }: GramSymmetric): Table {
  const combined = new Float64Array(depth);
  weights.forEach((weight, feature) => {
    if (weight !== 0) for (let t = 0; t < depth; t++) combined[t] += weight * factor[feature * depth + t];
  });
  const at = (row: number): number => {
    let sum = 0;
    for (let t = 0; t < depth; t++) sum += combined[t] * factor[(row - 1) * depth + t];
    return sum;
  };
  return { rows: size, columns: 1, at, over: () => UNKNOWN };
}

/** B_S B_S' has the largest eigenvalue of B_S' B_S, and is the smaller where S has more features than B has rows. */
function smallerEigenvalue(scalar: Of<'eigenvalue'>, point: Point): Scalar | undefined {
  const [length, member, entry] = scalar.operands;
  const along = gramAlong(entry, scalar.row);
  if (!along || scalar.free.length > 0 || !same(along.other, indexed(scalar.column))) return undefined;
  const { depth, factor } = along.gram;
  const size = valueOf(length);
  const { at } = formulaTable(member, [scalar.row, scalar.column], [size, 1], point);
  const support = Array.from({ length: size }, (_, feature) => feature).filter((f) => at(f + 1, 1) !== 0);
  if (support.length <= depth) return undefined;
  const observations = Array.from({ length: depth }, (_, t) =>
    Float64Array.from(support, (f) => factor[f * depth + t]),
  );
  const inner = (s: number, t: number): number => {
    const [left, right] = [observations[s], observations[t]];
    let sum = 0;
    for (let f = 0; f < left.length; f++) sum += left[f] * right[f];
    return sum;
  };
  return number(largestEigenvalue(symmetricBlock([...observations.keys()], inner)));
}
