/**
 * The dual function. For any ρ >= 0, λ and a > 0, the relaxation's optimum is at most
 *
 *     λ + kρ + (the sum of the k largest φ_i)
 *
 *     φ_i = (δ_i + sqrt(δ_i² + Σ_{j≠i} w_ij²)) / 2        δ_i = Σ_ii − ρ − λ
 *     w_ij = 2 max(|Σ_ij| − ρ, 0) a_i / (a_i + a_j)
 *
 * Everything that a proved bound rests on is in this file. docs/method.md derives the allowance.
 */
import type { Operator } from '../../linalg/operator.js';
import { roundUp, UNIT_ROUNDOFF } from '../../linalg/rounding.js';
import { listedRow, type RowLists } from '../../linalg/row-lists.js';
import type { Task } from '../../linalg/task.js';

/** ρ and λ are in the operator's unit. */
export interface DualParameters {
  /** ρ, the price of ‖X‖₁: smaller entries of Σ do not count. */
  readonly threshold: number;
  /** λ, the price of the trace. */
  readonly shift: number;
  /** a, by which two rows share the entry between them. Only ratios matter. */
  readonly weights: Float64Array;
}

/** φ, the most that a row can add for each unit of z_i, from δ and the sum of the w_ij². */
export function rowGain(surplus: number, squares: number): number {
  return (surplus + Math.sqrt(surplus * surplus + squares)) / 2;
}

export function sumOfLargest(values: Float64Array, count: number): number {
  return values
    .toSorted()
    .subarray(values.length - count)
    .reduce((sum, value) => sum + value, 0);
}

/** All the positions, by falling value; the earlier position wins a tie. */
export function descendingOrder(values: Float64Array): number[] {
  return Array.from(values.keys()).sort((left, right) => values[right] - values[left]);
}

/** ρ, lowered so that no entry known to within `error` has more excess than is computed for it. */
function lowered({ largest }: Operator, threshold: number, error: number): number {
  return threshold - error - 8 * UNIT_ROUNDOFF * (threshold + error + largest);
}

/** Σ_j w_ij² from the whole row of Σ, which passes through `line`. */
function exactSquares(operator: Operator, parameters: DualParameters, i: number, line: Float64Array): number {
  const { weights } = parameters;
  const threshold = lowered(operator, parameters.threshold, operator.entryError);
  operator.column(i, line);
  let squares = 0;
  for (let j = 0; j < line.length; j++) {
    const excess = Math.abs(line[j]) - threshold;
    if (excess > 0 && j !== i) squares += ((2 * excess) / (1 + weights[j] / weights[i])) ** 2;
  }
  return squares;
}

/** At least Σ_j w_ij², from the row's list. Every unlisted entry counts as the floor, and falls to this row. */
function listedSquares(operator: Operator, lists: RowLists, parameters: DualParameters, i: number): number {
  const { weights } = parameters;
  const threshold = lowered(operator, parameters.threshold, operator.entryError + lists.margins[i]);
  const { columns, values, floor } = listedRow(operator, lists, i);
  let squares = (operator.size - 1 - columns.length) * (2 * Math.max(floor - threshold, 0)) ** 2;
  for (let at = 0; at < columns.length; at++) {
    const excess = Math.abs(values[at]) - threshold;
    if (excess > 0) squares += ((2 * excess) / (1 + weights[columns[at]] / weights[i])) ** 2;
  }
  return squares;
}

/**
 * Each φ_i: exact for the `count` largest, and perhaps an overestimate for the others.
 * The lists only save work: they spare the rows that cannot be among those.
 */
export function* rowGains(
  operator: Operator,
  parameters: DualParameters,
  count: number,
  lists?: RowLists,
): Task<Float64Array> {
  const { size, diagonal } = operator;
  const surplus = (i: number): number => diagonal[i] - parameters.threshold - parameters.shift;
  const gains = diagonal.map((_, i) =>
    lists ? rowGain(surplus(i), listedSquares(operator, lists, parameters, i)) : Infinity,
  );
  const order = descendingOrder(gains);
  const exact = new Float64Array(size);
  const line = new Float64Array(size);
  // The count-th largest exact value so far, brought up to date whenever the work has grown by a quarter.
  let level = -Infinity;
  let update = count;
  for (let done = 0; done < size && !(gains[order[done]] <= level);) {
    const i = order[done];
    gains[i] = exact[done++] = rowGain(surplus(i), exactSquares(operator, parameters, i, line));
    if (done === update) {
      level = exact.subarray(0, done).sort()[done - count];
      update = Math.ceil(1.25 * done);
    }
    yield;
  }
  return gains;
}

/** The proved bound, given the `rowGains` of these parameters. It is Infinity if they are out of range. */
export function dualBound(
  operator: Operator,
  cardinality: number,
  { threshold, shift, weights }: DualParameters,
  gains: Float64Array,
): number {
  const { size, largest, entryError } = operator;
  const total = sumOfLargest(gains, cardinality);
  const eachRow = entryError + 16 * UNIT_ROUNDOFF * (largest + threshold + Math.abs(shift));
  const allowance = cardinality * eachRow + 2 * (size + cardinality + 32) * UNIT_ROUNDOFF * total;
  const bound = roundUp(shift + cardinality * threshold + total + allowance);
  const isValid = threshold >= 0 && weights.every((weight) => weight > 0 && weight < Infinity);
  return isValid && Number.isFinite(bound) ? bound : Infinity;
}
