/** The squares and products of an expansion, all of affine operands, as one sum of squares. */
import { type Affine, scaled } from '../../problem/conic.js';
import { type Expansion, isQuadratic, type QuadraticTerm, Sum, withTerms } from './expansion.js';
import { factorise, type Product } from './factor.js';
import type { Site } from './site.js';

/** ‖squares‖² + rest, where the rest has no quadratic term. */
export interface Completed {
  readonly squares: readonly Affine[];
  readonly rest: Expansion;
}

/** Nothing where the quadratic part is not convex. */
export function completeSquares(expansion: Expansion, site: Site): Completed | undefined {
  const terms = expansion.terms.filter(isQuadratic);
  if (terms.length === 0) return { squares: [], rest: expansion };
  if (loneProduct(terms)) return undefined;
  const others = withTerms(
    expansion,
    expansion.terms.filter((term) => !isQuadratic(term)),
  );
  return keepingSquares(terms, (mixed) => {
    const products = mixed.map(productOf);
    const squares = factorise(products, site);
    if (!squares) return undefined;
    // (a + c)(b + d) = ab + d (a + c) + c (b + d) − cd, and only ab is in the factor.
    const rest = new Sum().add(others);
    for (const { weight, left, right } of products) {
      rest.addAffine(left, weight * right.constant).addAffine(right, weight * left.constant);
      rest.addConstant(-weight * left.constant * right.constant);
    }
    return { squares, rest: rest.finish() };
  });
}

/** Stands for the number 1, so that a form in the columns and this one takes in the affine part. */
const UNIT_COLUMN = -1;

/** Rows whose squares add up to the terms and the affine part together; nothing where that can be negative. */
export function asSquares(
  terms: readonly QuadraticTerm[],
  affine: Affine,
  site: Site,
): readonly Affine[] | undefined {
  const homogeneous = ({ columns, values, constant }: Affine): Affine =>
    new Sum().addAffine({ columns, values, constant: 0 }).addColumn(UNIT_COLUMN, constant).finish();
  const restored = ({ columns, values }: Affine): Affine => ({
    columns: columns.filter((column) => column !== UNIT_COLUMN),
    values: values.filter((_, t) => columns[t] !== UNIT_COLUMN),
    constant: values.find((_, t) => columns[t] === UNIT_COLUMN) ?? 0,
  });
  const linear = { weight: 1, left: affine, right: { columns: [], values: [], constant: 1 } };
  return keepingSquares(terms, (mixed) => {
    const products = [...mixed.map(productOf), linear].map(({ weight, left, right }) => ({
      weight,
      left: homogeneous(left),
      right: homogeneous(right),
    }));
    const rows = factorise(products, site);
    return rows && { squares: rows.map(restored) };
  })?.squares;
}

/** Squares stay as written, and so stay sparse, unless the other terms are convex only with their help. */
function keepingSquares<Result extends { squares: readonly Affine[] }>(
  terms: readonly QuadraticTerm[],
  complete: (mixed: readonly QuadraticTerm[]) => Result | undefined,
): Result | undefined {
  const isPlain = ({ kind, weight }: QuadraticTerm): boolean => kind === 'square' && weight > 0;
  const plain = terms.filter(isPlain).map(({ weight, operands }) => scaled(operands[0], Math.sqrt(weight)));
  const apart = complete(terms.filter((term) => !isPlain(term)));
  if (apart) return { ...apart, squares: [...plain, ...apart.squares] };
  return plain.length > 0 ? complete(terms) : undefined;
}

export function productOf({ weight, operands: [left, right = left] }: QuadraticTerm): Product {
  return { weight, left, right };
}

/** A product with a column that occurs nowhere else. That column has no square, so the form is indefinite. */
export function loneProduct(terms: readonly QuadraticTerm[]): QuadraticTerm | undefined {
  const products = terms.filter(({ kind }) => kind === 'product');
  if (products.length === 0) return undefined;
  const uses = new Map<number, number>();
  for (const { columns } of terms.flatMap(({ operands }) => operands)) {
    for (const column of columns) uses.set(column, (uses.get(column) ?? 0) + 1);
  }
  return products.find(({ operands }) =>
    operands.some(({ columns }) => columns.some((column) => uses.get(column) === 1)),
  );
}

/** The trace of the quadratic part's matrix. If that part is convex or concave, this tells which. */
export function quadraticTrace({ terms }: Expansion): number {
  let trace = 0;
  for (const term of terms.filter(isQuadratic)) {
    const { weight, left, right } = productOf(term);
    if (term.operands.some((operand) => operand.terms.length > 0)) return weight;
    const values = new Map(left.columns.map((column, t) => [column, left.values[t]]));
    right.columns.forEach((column, t) => (trace += weight * right.values[t] * (values.get(column) ?? 0)));
  }
  return trace;
}
