/**
 * The master problem of Algorithm 1: maximise θ with θ <= sparse_eig(Σ, z) and sum(z) <= k, or maximise
 * sparse_eig(Σ, z) itself. A larger support never has a smaller λmax, so z may be padded to meet a lower limit.
 */
import { entryErrorOf, type SymmetricMatrix } from '../../linalg/symmetric.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import type { Row } from '../flatten/rows.js';
import { unsupported } from '../pass.js';
import { add } from '../scalar/algebra.js';
import { valueOf } from '../scalar/evaluate.js';
import { absolute, exactly, type Interval, ONE, product } from '../scalar/interval.js';
import { indexed, isNumber, same } from '../scalar/scalar.js';
import { largestEigenvalue, symmetricBlock } from '../scalar/spectral.js';
import { constantTable, diagonalOf, rangeOf, symmetricTable } from '../scalar/table.js';
import { allowedCounts, budgetsOn, isBinaryVector } from '../structure/budget.js';
import { positiveMultipleOf } from '../structure/matrix.js';
import { readChoice, switchesOf } from '../structure/side.js';
import { requireFeature } from '../structure/support.js';
import { type Atom, separate, type Statement, type Term } from '../structure/terms.js';
import { isSingle } from '../structure/weights.js';
import { type Goal, type Reading, requireOnly, unreadableObjective, varianceOf } from './reading.js';

/** At the optimum, the goal is `weight × (slope × eigenvalue + intercept)`, and the bracket is θ if there is one. */
interface Epigraph {
  readonly eigenvalue: Atom & { kind: 'eigenvalue' };
  readonly weight: number;
  readonly slope: number;
  readonly intercept: number;
  readonly level?: { readonly unknown: Unknown; readonly row: Row };
}

export function eigenvalueForm(goal: Goal, statements: readonly Statement[], instance: Instance): Reading {
  const { eigenvalue, weight, slope, intercept, level } = epigraphOf(goal, statements, instance);
  const span = level?.row.span ?? goal.span;
  const [length, member, entry] = eigenvalue.operands;
  const marker = member.kind === 'variable' ? instance.unknowns.get(member.name) : undefined;
  if (
    !marker ||
    !isBinaryVector(marker, instance) ||
    !isNumber(length, marker.sizes[0]) ||
    !same(member.operands[0], indexed(eigenvalue.row)) ||
    entry.hasVariables
  ) {
    const message = 'this is not the eigenvalue of a constant matrix on the whole of one binary vector';
    throw unsupported({ span, message, help: 'write `sparse_eig(Sigma, z)`, with z declared binary' });
  }
  requireOnly([marker, level?.unknown, ...switchesOf(marker, instance)], instance);

  const [size] = marker.sizes;
  const budgets = budgetsOn(marker, statements, instance);
  const count = allowedCounts(budgets, size);
  const form = { size, row: eigenvalue.row, column: eigenvalue.column, entry };
  const { matrix, factor } = positiveMultipleOf(form, span);
  const levelAt = (variance: number): number => slope * factor * variance + intercept;
  let known: Interval | undefined;
  const range = (): Interval => {
    const { low, high } = (known ??= product(exactly(slope * factor), eigenvalueRange(matrix, count.high)));
    return { low: low + intercept, high: high + intercept };
  };
  const candidates = {
    size,
    marker: marker.declaration.name,
    squaredLength: ONE,
    count,
    cardinality: count.high,
    level: level && { name: level.unknown.declaration.name, range },
  };
  requireFeature(budgets, candidates);
  const defining = [...budgets, ...(level ? [level] : [])].map(({ row }) => row);
  const others = statements.filter(({ row }) => !defining.includes(row));
  const { side, notes, back } = readChoice(others, { marker, candidates, budgets, cards: [] }, instance);

  return {
    summary: `the objective follows sparse_eig on ${candidates.marker}`,
    notes,
    matrix,
    scale: weight * slope * factor,
    offset: weight * intercept,
    cardinalities: [count.high],
    side,
    budgets,
    subjects: [marker],
    mayImprove: !level,
    back: ([solution]) => {
      const point = new Map(back([solution]));
      if (!candidates.level) return point;
      return point.set(candidates.level.name, constantTable(levelAt(varianceOf(solution, matrix).value)));
    },
  };
}

function epigraphOf(goal: Goal, statements: readonly Statement[], { unknowns }: Instance): Epigraph {
  const [{ atom, entries, coefficient } = {}] = goal.terms;
  if (atom?.kind === 'eigenvalue' && coefficient && goal.terms.length === 1 && valueOf(coefficient) > 0) {
    return { eigenvalue: atom, weight: valueOf(coefficient), slope: 1, intercept: 0 };
  }
  const unknown = unknowns.get(entries?.at(0)?.name ?? '');
  const weight = unknown?.sizes.length === 0 && weightOn(unknown, goal.terms);
  if (!unknown || !weight) throw unreadableObjective(goal.span);

  for (const { row, terms } of statements) {
    if (!terms || !isSingle(row) || row.relation !== 'nonpositive') continue;
    // The row is a θ − b × eigenvalue + constant <= 0, and must stop θ on the side where the goal pushes it.
    const { varying, constant } = separate(terms);
    const [cap, ...others] = varying.filter((term) => term.atom);
    if (cap?.atom?.kind !== 'eigenvalue' || others.length > 0) continue;
    const a =
      weightOn(
        unknown,
        varying.filter((term) => term !== cap),
      ) ?? 0;
    const b = -valueOf(cap.coefficient);
    if (Math.sign(a) !== Math.sign(weight) || !(b > 0)) continue;
    return {
      eigenvalue: cap.atom,
      weight,
      slope: b / a,
      intercept: -valueOf(constant) / a,
      level: { unknown, row },
    };
  }
  const { name } = unknown.declaration;
  throw unsupported({
    span: goal.span,
    message: `no constraint stops ${name} at a sparse eigenvalue, on the side where the objective pushes it`,
    help: `maximize ${name}, subject to \`${name} <= sparse_eig(Sigma, z)\``,
  });
}

/** The weight w, where the terms are w times the scalar variable. */
function weightOn({ declaration }: Unknown, terms: readonly Term[]): number | undefined {
  const isMultiple = ({ ranges, entries }: Term): boolean =>
    ranges.length === 0 &&
    entries.length === 1 &&
    entries[0].name === declaration.name &&
    entries[0].through === 'value';
  return terms.every(isMultiple) ? valueOf(add(...terms.map((term) => term.coefficient))) : undefined;
}

/** Up to this size, λmax of the whole matrix takes a moment. */
const LARGEST_DECOMPOSED = 400;

/**
 * Contains λmax on every support of at most k features. It is at least a diagonal entry, and at most the trace of
 * the block for B'B, Gershgorin's bound and the Frobenius norm for any matrix, and λmax of the whole.
 */
function eigenvalueRange(matrix: SymmetricMatrix, cardinality: number): Interval {
  const { size } = matrix;
  const diagonal = diagonalOf(matrix).sort();
  const bounds: number[] = [];
  if (matrix.kind === 'gram') bounds.push(diagonal.slice(-cardinality).reduce((sum, entry) => sum + entry));
  else {
    const largest = absolute(rangeOf(matrix.entries)).high;
    const squares = matrix.entries.reduce((sum, entry) => sum + (entry / (largest || 1)) ** 2, 0);
    bounds.push(diagonal[size - 1] + (cardinality - 1) * largest, largest * Math.sqrt(squares));
  }
  if (size <= LARGEST_DECOMPOSED) {
    const features = Array.from({ length: size }, (_, i) => i + 1);
    bounds.push(largestEigenvalue(symmetricBlock(features, symmetricTable(matrix).at)));
  }
  const error = matrix.kind === 'dense' ? entryErrorOf(matrix) : 0;
  return { low: diagonal[0] - error, high: Math.min(...bounds) + cardinality * error };
}
