import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { bind } from '../../src/compiler/compile.js';
import { tableOf } from '../../src/compiler/flatten/values.js';
import { apply, choose, datum, less, one, positions, reduce } from '../../src/compiler/scalar/algebra.js';
import { formulaTable } from '../../src/compiler/scalar/evaluate.js';
import { type Operator, operators } from '../../src/compiler/scalar/operators.js';
import { number, type Scalar, substitute } from '../../src/compiler/scalar/scalar.js';
import { counterexample } from '../../src/compiler/scalar/search.js';
import { largestEigenvalue } from '../../src/compiler/scalar/spectral.js';
import { outerTable, symmetricTable, vectorTable } from '../../src/compiler/scalar/table.js';
import { largestEigenvalue as referenceEigenvalue } from '../support/enumeration.js';
import { bindings, read, SIGMA } from './support.js';

const A = new Matrix([
  [1, 2, 0, -1, 3],
  [0, 1, 4, 2, -2],
]);
const S = new Matrix(SIGMA);
const v = Matrix.columnVector([3, 0, -1, 0, 2]);
const gram = A.transpose().mmul(A);

function evaluated(expression: string): Matrix {
  const text = `param A: real[n, p]\nparam S: symmetric[p]\nparam v: real[p]\nlet result = ${expression}`;
  const { scope } = bind(read(text), bindings({ A: A.to2DArray(), S: SIGMA, v: v.to2DArray() }));
  const { rows, columns, at } = tableOf(scope.named('result'))!;
  return Matrix.zeros(rows, columns).apply(function (this: Matrix, i, j) {
    this.set(i, j, at(i + 1, j + 1));
  });
}

const expressions: [string, Matrix | number[][] | number][] = [
  ["A' * A - 2 * S / 4", Matrix.sub(gram, Matrix.div(S, 2))],
  ['A * S * v', A.mmul(S).mmul(v)],
  ["v * v'", v.mmul(v.transpose())],
  ["v' * S * v - quad(v, S)", 0],
  ["v + v' * v", Matrix.add(v, 14)],
  ['quad(v, S)', v.dot(S.mmul(v))],
  ["dot(S, A' * A) + trace(S)", S.dot(gram) + S.trace()],
  ['diag(v) + diag(diag(S))', Matrix.diag(v.to1DArray()).add(Matrix.diag(S.diag()))],
  ['A[2, :] + S[:, 1]', A.getRowVector(1).transpose().add(S.getColumnVector(0))],
  ['S[2..3, 3..p]', S.subMatrix(1, 2, 2, 4)],
  ['[norm1(A), norm2(A), card(v), min(A), max(S)]', [[16], [A.norm()], [3], [-2], [5]]],
  ['max(v, 1) + sqrt(square(v)) + abs(v) * v[5]^3', [[30], [1], [10], [1], [20]]],
  [
    "[[eye(n), A], [A', S]][2..3, 2..4]",
    [
      [1, 0, 1],
      [0, 4, 1],
    ],
  ],
  ['sum(i * A[i, :] for i in 1..n)', [[1], [4], [8], [3], [-1]]],
  ['sum(sum(v[1..i]) for i in 1..p where i != 2)', 11],
  ['max(A[i, j] for i in 1..n, j in i..p where not A[i, j] >= 3)', 2],
  ['lambda_max(S)', referenceEigenvalue(SIGMA)],
  ["chol(S)' * chol(S)", S],
  ["chol(A' * A)' * chol(A' * A)", gram],
  ["sum(abs(chol(A' * A)[i, j]) for i in 1..p, j in 1..i - 1)", 0],
];

describe('the evaluator', () => {
  it.each(expressions)('agrees with ml-matrix on %s', (expression, value) => {
    const expected = new Matrix(typeof value === 'number' ? [[value]] : value);
    expect(evaluated(expression).sub(expected).norm()).toBeLessThan(1e-11);
  });

  it('finds the largest eigenvalue at any scale', () => {
    const entries = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 64, maxLength: 64 });
    fc.assert(
      fc.property(
        entries,
        fc.integer({ min: 1, max: 8 }),
        fc.constantFrom(1e-200, 1, 1e200),
        (all, size, unit) => {
          const order = Array.from({ length: size }, (_, i) => i);
          const rows = order.map((i) => order.map((j) => all[8 * Math.min(i, j) + Math.max(i, j)]));
          const found = largestEigenvalue(rows.map((row) => Float64Array.from(row, (entry) => entry * unit)));
          expect(found / unit).toBeCloseTo(referenceEigenvalue(rows), 11);
        },
      ),
    );
  });
});

describe('enclosures', () => {
  const SIZE = 20;
  const [i, j] = [positions(number(SIZE)), positions(number(SIZE))];
  const sparse = vectorTable(new Float64Array(SIZE).map((_, t) => (t % 9 === 4 ? Math.cos(t) : 0)));
  const factor = new Float64Array(2 * SIZE).map((_, t) => Math.sin(t));
  const leaves = [
    i.at,
    j.at,
    datum(sparse, j.at, one),
    datum(outerTable(sparse), i.at, j.at),
    datum(symmetricTable({ kind: 'gram', size: SIZE, depth: 2, factor }), j.at, i.at),
    ...[0, -1, 0.1, 2, 7].map(number),
  ];
  const UNARY = ['sqrt', 'floor', 'square', 'abs', 'nonzero'];
  const total = Object.keys(operators).filter(
    (name) => !['sqrt', 'divide', 'power'].includes(name),
  ) as Operator[];
  const positive = (scalar: Scalar) => apply('add', apply('abs', scalar), number(0.5));
  const { formula } = fc.letrec<{ formula: Scalar }>((tie) => {
    const part = tie('formula');
    return {
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...leaves),
        fc
          .tuple(fc.constantFrom(...total), part, part)
          .map(([name, a, b]) => (UNARY.includes(name) ? apply(name, a) : apply(name, a, b))),
        fc.tuple(part, part).map(([a, b]) => apply('divide', apply('sqrt', positive(a)), positive(b))),
        fc
          .tuple(part, fc.constantFrom(-1.5, 0, 3, 4))
          .map(([a, n]) => apply('power', n < 0 ? positive(a) : a, number(n))),
        fc.tuple(part, part, part).map(([a, b, c]) => choose(less(a, b), c, a)),
        fc.tuple(fc.constantFrom('add', 'min', 'max'), part).map(([reducer, body]) => {
          const t = { ...positions(number(SIZE)), from: j.at };
          return reduce(reducer, [t], substitute(body, new Map([[j.index, t.at]])));
        }),
      ),
    };
  });
  const stretch = fc
    .tuple(fc.integer({ min: 1, max: SIZE }), fc.integer({ min: 0, max: 5 }))
    .map(([low, more]) => ({ low, high: Math.min(SIZE, low + more) }));
  const tabulate = (entry: Scalar) => formulaTable(entry, [i.index, j.index], [SIZE, SIZE]);

  it('contain the value at every point of the box', () => {
    fc.assert(
      fc.property(formula, stretch, stretch, (entry, rows, columns) => {
        const { at, over } = tabulate(entry);
        const { low, high } = over(rows, columns);
        for (let row = rows.low; row <= rows.high; row++) {
          for (let column = columns.low; column <= columns.high; column++) {
            expect(at(row, column)).toSatisfy((value: number) => low <= value && value <= high);
          }
        }
      }),
      { numRuns: 500 },
    );
  });

  it('lead the search to the same counterexample as enumeration', () => {
    const all = Array.from({ length: SIZE }, (_, t) => t + 1);
    fc.assert(
      fc.property(formula, fc.constantFrom(0.05, 1, 15), (entry, limit) => {
        const { at } = tabulate(entry);
        const pairs = all.flatMap((row) => all.slice(row - 1).map((column) => [row, column]));
        const witness = counterexample([i, { ...j, from: i.at }], less(entry, number(limit)));
        expect(witness && [...witness.values()]).toEqual(
          pairs.find(([row, column]) => at(row, column) >= limit),
        );
      }),
    );
  });
});
