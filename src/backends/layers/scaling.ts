/** Solvers' tolerances are absolute. Powers of two bring a problem near 1, and change no digit of it. */
import { powerOfTwoBelow } from '../../linalg/rounding.js';
import { isLinear, scaled, trianglePosition, triangleSide } from '../../problem/conic.js';
import type { Affine, Box, ConicConstraint, ConicProblem } from '../../problem/conic.js';
import { largestValue } from '../../problem/propagation.js';

const PASSES = 12;

/** A column within this factor of 1 is left as it is. */
const NEAR_ONE = 16;

/** A row is scaled down only until its smallest coefficient is 1, unless that leaves one above this. */
const LARGEST_COEFFICIENT = 2 ** 36;

/** An integer's coefficient that is this many times those of the other columns is a switch, and no guide to scale. */
export const LARGE_M = 1e5;

/** A cut's terms below this share of its largest are replaced by their bounds. */
const NEGLIGIBLE_TERM = 1e-9;

export interface Scaling {
  readonly problem: ConicProblem;
  /** x = unit × the scaled column. */
  readonly units: Float64Array;
  /** The objective is this times the scaled one. */
  readonly objectiveUnit: number;
}

/** `implied` holds every feasible point. Given a good point, the units are made fine enough to resolve it. */
export function scale(problem: ConicProblem, implied: Box, near?: Float64Array): Scaling {
  return scaleBy(columnUnits(problem, implied, near && largestSizes(problem, near)), problem, near);
}

/** Other units, for a problem whose constraints disagree on the size of a column: the most that it can be. */
export function scaleToBox({ units }: Scaling, problem: ConicProblem, implied: Box): Scaling | undefined {
  const fixed = new Set([...problem.integers, ...problem.blocks.map(({ level }) => level)]);
  const wide = units.map((unit, column) => {
    const reach = Math.max(-implied.lower[column], implied.upper[column]);
    return !fixed.has(column) && reach > NEAR_ONE * unit && reach < Infinity ? powerOfTwoBelow(reach) : unit;
  });
  return wide.some((unit, column) => unit !== units[column]) ? scaleBy(wide, problem) : undefined;
}

function scaleBy(units: Float64Array, problem: ConicProblem, near?: Float64Array): Scaling {
  const inUnits = (row: Affine): Affine => ({
    ...row,
    values: row.values.map((value, t) => value * units[row.columns[t]]),
  });
  const integers = new Set(problem.integers);
  const objective = inUnits(problem.objective);
  const objectiveUnit = powerOfTwoBelow(
    near
      ? objectiveSize(
          objective,
          near.map((value, column) => value / units[column]),
        )
      : largestCoefficient([objective]),
  );
  return {
    units,
    objectiveUnit,
    problem: {
      ...problem,
      objective: scaled(objective, 1 / objectiveUnit),
      constraints: problem.constraints.map((each) =>
        normalized({ ...each, rows: each.rows.map(inUnits) }, integers),
      ),
      lower: problem.lower.map((bound, column) => bound / units[column]),
      upper: problem.upper.map((bound, column) => bound / units[column]),
    },
  };
}

/** The largest term at the point, or else the smallest cost. A penalty that is not paid does not count. */
function objectiveSize(objective: Affine, point: Float64Array): number {
  const largest = largestCoefficient([objective]);
  let [term, cost] = [0, largest];
  objective.values.forEach((value, t) => {
    term = Math.max(term, Math.abs(value * point[objective.columns[t]]));
    cost = Math.min(cost, Math.abs(value) || cost);
  });
  return Math.min(largest, Math.max(term, cost, largest / LARGEST_COEFFICIENT));
}

/**
 * Columns that match only one another agree at any size that is too large. So none may be larger than its value at a
 * point, or than the size at which it first matches a constant.
 */
function largestSizes({ constraints }: ConicProblem, near: Float64Array): Float64Array {
  const matching = new Float64Array(near.length).fill(Infinity);
  const nothing = new Float64Array(near.length);
  for (const constraint of constraints) {
    suggest(constraint, nothing, (column, size) => (matching[column] = Math.min(matching[column], size)));
  }
  return matching.map((size, column) => Math.max(size, Math.abs(near[column])));
}

/**
 * Each constraint suggests a size for a column: the one at which its term matches the largest other term. A loose
 * big-M or a tiny margin can mislead, so a column leaves 1 only as far as all its constraints agree.
 */
function columnUnits(problem: ConicProblem, implied: Box, caps?: Float64Array): Float64Array {
  const { constraints, integers, blocks } = problem;
  const [declared, reaches] = [problem, implied].map(({ lower, upper }) =>
    lower.map((low, column) => Math.max(Math.abs(low), Math.abs(upper[column])) || 1),
  );
  const sizes = declared.map((reach, column) => Math.min(reach, 1, caps?.[column] ?? 1));
  const forced = sizesForcedByMinors(constraints, implied);
  const settled = new Set(integers);
  for (const column of integers) sizes[column] = 1;
  for (const { level } of blocks) {
    settled.add(level);
    sizes[level] = Math.abs(implied.upper[level]) || 1;
  }
  for (let pass = 0, moved = true; moved && pass < PASSES; pass++) {
    const least = new Float64Array(sizes.length).fill(Infinity);
    const most = new Float64Array(sizes.length);
    for (const constraint of constraints) {
      suggest(constraint, sizes, (column, size) => {
        least[column] = Math.min(least[column], size);
        most[column] = Math.max(most[column], size);
      });
    }
    moved = false;
    sizes.forEach((size, column) => {
      if (settled.has(column) || most[column] === 0) return;
      // An implied bound far below every suggestion is what rounding has left of zero.
      const reach = reaches[column] > 1e-4 * least[column] ? reaches[column] : Math.min(1, declared[column]);
      const suggested = Math.max(Math.min(Math.max(least[column], 1), most[column]), forced[column]);
      const agreed = Math.min(suggested, reach, caps?.[column] ?? reach);
      // Half steps keep two columns from overshooting each other.
      sizes[column] = Math.sqrt(size) * Math.sqrt(agreed);
      moved ||= agreed > 2 * size || size > 2 * agreed;
    });
  }
  return sizes.map((size) => (size < NEAR_ONE && size > 1 / NEAR_ONE ? 1 : powerOfTwoBelow(size)));
}

/** In a semidefinite matrix X_ii >= X_ij² / X_jj, which can be far above every term that the constraints hold. */
function sizesForcedByMinors(constraints: readonly ConicConstraint[], box: Box): Float64Array {
  const sizes = new Float64Array(box.lower.length);
  for (const { cone, rows } of constraints) {
    if (cone !== 'semidefinite') continue;
    const diagonal = diagonalOf(rows);
    const ceilings = diagonal.map((row) => largestValue(row, box));
    diagonal.forEach(({ columns, values, constant }, i) => {
      if (columns.length !== 1) return;
      ceilings.forEach((ceiling, j) => {
        const entry = rows[trianglePosition(i, j)];
        const magnitude = Math.max(0, -largestValue(entry, box), -largestValue(entry, box, -1));
        const size = (magnitude ** 2 / ceiling - constant) / Math.abs(values[0]);
        if (j !== i && size > sizes[columns[0]] && size < Infinity) sizes[columns[0]] = size;
      });
    });
  }
  return sizes;
}

export function diagonalOf(rows: readonly Affine[]): Affine[] {
  return Array.from({ length: triangleSide(rows.length) }, (_, i) => rows[trianglePosition(i, i)]);
}

function suggest(
  { cone, rows }: ConicConstraint,
  sizes: Float64Array,
  report: (column: number, size: number) => void,
): void {
  const largest = (part: readonly Affine[]): number => termsOf(part, sizes).first;
  const match = (part: readonly Affine[], target: number): void => {
    const { first, second, leader, coefficients } = termsOf(part, sizes);
    for (const [column, coefficient] of coefficients) {
      const other = Math.max(column === leader ? second : first, Number.isFinite(target) ? target : 0);
      if (other > 0) report(column, other / coefficient);
    }
  };
  if (cone !== 'rotated') return match(rows, 0);
  const parts = [[rows[0]], [rows[1]], rows.slice(2)];
  const [a, b, length] = parts.map(largest);
  [length ** 2 / b, length ** 2 / a, 0].forEach((target, at) => match(parts[at], target));
}

interface Terms {
  /** The two largest terms that belong to different columns, or to the constant. */
  first: number;
  second: number;
  leader: number;
  readonly coefficients: Map<number, number>;
}

function termsOf(rows: readonly Affine[], sizes: Float64Array): Terms {
  const terms: Terms = { first: 0, second: 0, leader: -1, coefficients: new Map() };
  const { coefficients } = terms;
  for (const { columns, values, constant } of rows) {
    terms.first = Math.max(terms.first, Math.abs(constant));
    columns.forEach((column, t) => {
      if (values[t] !== 0)
        coefficients.set(column, Math.max(coefficients.get(column) ?? 0, Math.abs(values[t])));
    });
  }
  for (const [column, coefficient] of coefficients) {
    const term = coefficient * sizes[column];
    terms.second = Math.max(terms.second, Math.min(term, terms.first));
    if (term > terms.first) [terms.first, terms.leader] = [term, column];
  }
  return terms;
}

function largestCoefficient(rows: readonly Affine[]): number {
  let largest = 0;
  for (const { values } of rows) for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** The same constraint, with its largest coefficient near 1. */
export function normalized(constraint: ConicConstraint, integers?: ReadonlySet<number>): ConicConstraint {
  const { cone } = constraint;
  const rows = cone === 'semidefinite' ? balanced(constraint.rows, integers) : constraint.rows;
  const continuous = largestCoefficient(
    integers && !isLinear(constraint)
      ? rows.map((row) => ({ ...row, values: row.values.filter((_, t) => !integers.has(row.columns[t])) }))
      : [],
  );
  const unitOf = (part: readonly Affine[]): number => {
    const largest = largestCoefficient(part);
    if (continuous > 0 && largest > LARGE_M * continuous) return powerOfTwoBelow(continuous);
    return powerOfTwoBelow(largest || part.reduce((most, row) => Math.max(most, Math.abs(row.constant)), 0));
  };
  let unit = unitOf(rows);
  if (isLinear(constraint) && unit > 1) {
    const smallest = rows[0].values.reduce((least, value) => Math.min(least, Math.abs(value) || least), unit);
    unit = Math.max(1, unit / LARGEST_COEFFICIENT, powerOfTwoBelow(smallest));
  }
  if (unit === 1 && cone !== 'rotated' && rows === constraint.rows) return constraint;
  if (cone !== 'rotated') return { ...constraint, rows: rows.map((row) => scaled(row, 1 / unit)) };
  // The heads of a rotated cone may also trade a factor.
  const [a, b] = [unitOf([rows[0]]), unitOf([rows[1]])];
  const trade = powerOfTwoBelow(Math.sqrt(a / b));
  unit = Math.max(unitOf(rows.slice(2)), a / trade);
  const factors = [1 / trade, trade];
  return { ...constraint, rows: rows.map((row, at) => scaled(row, (factors[at] ?? 1) / unit)) };
}

/** D X D is semidefinite where X is, so diagonal entries far apart are brought together. A big M is no guide. */
function balanced(rows: readonly Affine[], integers?: ReadonlySet<number>): readonly Affine[] {
  const diagonal = diagonalOf(rows);
  if (diagonal.some(({ columns }) => columns.some((column) => integers?.has(column)))) return rows;
  const sizes = diagonal.map((row) => Math.max(largestCoefficient([row]), Math.abs(row.constant)));
  if (sizes.includes(0) || Math.max(...sizes) <= NEAR_ONE ** 2 * Math.min(...sizes)) return rows;
  const roots = sizes.map((size) => powerOfTwoBelow(Math.sqrt(size)));
  const factors = roots.flatMap((left, i) => roots.slice(0, i + 1).map((right) => 1 / left / right));
  return rows.map((row, at) => scaled(row, factors[at]));
}

/** A cut that is valid in the box, without the tiny coefficients that a solver would drop or choke on. */
export function cleaned(cut: ConicConstraint, box: Box): ConicConstraint {
  if (cut.cone !== 'nonnegative') return cut;
  const [row] = cut.rows;
  const threshold = NEGLIGIBLE_TERM * largestCoefficient(cut.rows);
  const kept = { columns: [] as number[], values: [] as number[], constant: row.constant };
  row.columns.forEach((column, t) => {
    const value = row.values[t];
    const most =
      Math.abs(value) < threshold
        ? largestValue({ columns: [column], values: [value], constant: 0 }, box)
        : NaN;
    if (Math.abs(most) < threshold) kept.constant += most;
    else {
      kept.columns.push(column);
      kept.values.push(value);
    }
  });
  return { ...cut, rows: [scaled(kept, 1 / powerOfTwoBelow(largestCoefficient([kept])))] };
}
