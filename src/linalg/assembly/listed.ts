// A listed node: C = Σ + UU', of which only the entries in each row's list are known. Arrays named for the
// features run over all of Σ; the others run over the node.

import { Lists } from './lists';
import { doubleAt, integerAt, padded, rowOf, setDouble, setSingle, singleAt } from './memory';
import { sumLargest } from './selection';

export function listedMagnitudes(
  header: usize,
  features: usize,
  size: i32,
  updates: usize,
  depth: i32,
  margins: usize,
  magnitudes: usize,
  clipped: bool,
): void {
  const lists = changetype<Lists>(header);
  const least: f32 = clipped ? 0 : -Infinity;
  for (let i = 0; i < size; i++) {
    const feature = integerAt(features, i);
    const first = 2 * lists.length * feature;
    const count = integerAt(lists.counts, feature);
    const row = rowOf(magnitudes, feature, lists.length);
    for (let slot = 0; slot < count; slot++)
      setDouble(row, slot, max(least, singleAt(lists.values, first + slot)));
    for (let level = 0; level < depth; level++) {
      const update = <usize>integerAt(updates, level);
      const multiplier = doubleAt(update, feature);
      for (let slot = 0; slot < count; slot++) {
        const product = multiplier * doubleAt(update, integerAt(lists.columns, first + slot));
        setDouble(row, slot, doubleAt(row, slot) + product);
      }
    }
    const margin = doubleAt(margins, feature);
    for (let slot = 0; slot < count; slot++) setDouble(row, slot, abs(doubleAt(row, slot)) + margin);
  }
}

/** Keeps `ranking`, of `rank` numbers, the largest seen so far in descending order. */
function insertRanked(ranking: usize, rank: i32, value: f64): void {
  let at = rank - 1;
  if (value <= doubleAt(ranking, at)) return;
  for (; at > 0 && doubleAt(ranking, at - 1) < value; at--) setDouble(ranking, at, doubleAt(ranking, at - 1));
  setDouble(ranking, at, value);
}

/**
 * An entry outside row i's list is at most c + n_i n_j, where c is the row's cap and n_j the length of row j of U.
 * Times w_j, or squared and times w_j, that is a polynomial in w_j, n_j w_j and n_j² w_j. Ranking each of the
 * three by itself gives stand-ins whose first t sum to at least any t such entries.
 */
export function listedRowSums(
  header: usize,
  features: usize,
  size: i32,
  magnitudes: usize,
  margins: usize,
  lengths: usize,
  featureWeights: usize,
  squared: bool,
  rank: i32,
  leads: usize,
  lasts: usize,
  scratch: usize,
): void {
  const lists = changetype<Lists>(header);
  const plain = scratch;
  const linear = rowOf(scratch, 1, rank);
  const quadratic = rowOf(scratch, 2, rank);
  const values = rowOf(scratch, 3, rank);
  const keys = rowOf(values, 1, padded(lists.length + rank));
  memory.fill(scratch, 0, values - scratch);
  for (let i = 0; i < size; i++) {
    const weight = doubleAt(featureWeights, integerAt(features, i));
    const length = doubleAt(lengths, integerAt(features, i));
    insertRanked(plain, rank, weight);
    insertRanked(linear, rank, length * weight);
    if (squared) insertRanked(quadratic, rank, length * length * weight);
  }

  for (let i = 0; i < size; i++) {
    const feature = integerAt(features, i);
    const columns = lists.columns + ((<usize>(2 * lists.length * feature)) << 2);
    const row = rowOf(magnitudes, feature, lists.length);
    const listed = integerAt(lists.counts, feature);
    for (let slot = 0; slot < listed; slot++) {
      const magnitude = doubleAt(row, slot);
      const weight = doubleAt(featureWeights, integerAt(columns, slot));
      setDouble(values, slot, (squared ? magnitude * magnitude : magnitude) * weight);
    }
    const cap = <f64>singleAt(lists.floors, feature) + doubleAt(margins, feature);
    const length = doubleAt(lengths, feature);
    const first = squared ? cap * cap : cap;
    const second = squared ? 2 * cap * length : length;
    const third = length * length;
    for (let t = 0; t < rank; t++) {
      const standIn =
        first * doubleAt(plain, t) + second * doubleAt(linear, t) + third * doubleAt(quadratic, t);
      setDouble(values, listed + t, standIn);
    }
    const count = padded(listed + rank);
    for (let slot = listed + rank; slot < count; slot++) setDouble(values, slot, 0);
    if (ASC_FEATURE_SIMD) {
      for (let at: usize = 0, end = (<usize>count) << 3; at < end; at += 16) {
        v128.store64_lane(keys + (at >> 1), f32x4.demote_f64x2_zero(v128.load(values + at)), 0);
      }
    } else {
      for (let slot = 0; slot < count; slot++) setSingle(keys, slot, <f32>doubleAt(values, slot));
    }
    sumLargest(values, keys, count, rank, leads, lasts, i);
  }
}
