// Each row's largest off-diagonal entries, found in one pass over Σ. A row owns 2 × length slots: entries above
// its floor are appended, and when the slots fill, the floor rises to the length-th largest magnitude.
// So no entry outside a list exceeds its floor.

import { doubleAt, integerAt, padded, rowOf, setDouble, setInteger, setSingle, singleAt } from './memory';
import { keyOfRank } from './selection';

/** The length of a quantized column. Sums of products of two such columns fit 32 bits, so they are exact. */
const QUANTUM: f64 = 32767;

/** A view of the header that ../row-lists.ts writes; never constructed here. */
export class Lists {
  length: i32;
  values: usize;
  columns: usize;
  counts: usize;
  floors: usize;
}

function prune(lists: Lists, row: i32, keys: usize): void {
  const values = lists.values;
  const columns = lists.columns;
  const first = 2 * lists.length * row;
  const count = integerAt(lists.counts, row);
  for (let slot = 0; slot < count; slot++) setSingle(keys, slot, abs(singleAt(values, first + slot)));
  for (let slot = count; slot < padded(count); slot++) setInteger(keys, slot, 0);
  const floor = keyOfRank(keys, padded(count), lists.length, integerAt(keys, count - 1));
  let kept = first;
  for (let slot = 0; slot < count; slot++) {
    setInteger(values, kept, integerAt(values, first + slot));
    setInteger(columns, kept, integerAt(columns, first + slot));
    kept += <i32>(integerAt(keys, slot) > floor);
  }
  setInteger(lists.floors, row, floor);
  setInteger(lists.counts, row, kept - first);
}

function offer(lists: Lists, row: i32, column: i32, value: f32, scratch: usize): void {
  if (abs(value) <= singleAt(lists.floors, row)) return;
  const capacity = 2 * lists.length;
  const count = integerAt(lists.counts, row);
  setSingle(lists.values, capacity * row + count, value);
  setInteger(lists.columns, capacity * row + count, column);
  setInteger(lists.counts, row, count + 1);
  if (count + 1 == capacity) prune(lists, row, scratch);
}

export function finishLists(header: usize, size: i32, scratch: usize): void {
  const lists = changetype<Lists>(header);
  for (let row = 0; row < size; row++) {
    if (integerAt(lists.counts, row) >= lists.length) prune(lists, row, scratch);
  }
}

export function listRow(
  header: usize,
  row: i32,
  entries: usize,
  size: i32,
  scale: f64,
  scratch: usize,
): void {
  const lists = changetype<Lists>(header);
  for (let column = 0; column < size; column++) {
    if (column != row) offer(lists, row, column, <f32>(scale * doubleAt(entries, column)), scratch);
  }
}

/** Panels hold 8 features; each pair of observations takes 32 bytes, 4 for each feature. */
function packedFeature(panels: usize, depth: i32, feature: i32): usize {
  return panels + <usize>(feature >> 3) * <usize>depth * 16 + <usize>(feature & 7) * 4;
}

export function quantize(
  factor: usize,
  depth: i32,
  size: i32,
  variances: usize,
  panels: usize,
  scales: usize,
  errors: usize,
): void {
  for (let feature = 0; feature < size; feature++) {
    const length = sqrt(doubleAt(variances, feature));
    if (length < 1e-19) continue;
    const column = rowOf(factor, feature, depth);
    const packed = packedFeature(panels, depth, feature);
    const multiplier = QUANTUM / length;
    let squares: f64 = 0;
    for (let t = 0; t < depth; t++) {
      const exact = doubleAt(column, t) * multiplier;
      const rounded = nearest(exact);
      squares += (exact - rounded) * (exact - rounded);
      store<i16>(packed + <usize>(t >> 1) * 32 + <usize>(t & 1) * 2, <i16>(<i32>rounded));
    }
    setSingle(scales, feature, <f32>(length / QUANTUM));
    setDouble(errors, feature, sqrt(squares) / QUANTUM);
  }
}

/** Stores four entries of a row, and returns a bit for each that passes its row's floor or its column's. */
function screen(sums: v128, row: i32, column: i32, scales: usize, floors: usize, target: usize): i32 {
  const rowAt = (<usize>row) << 2;
  const columnAt = (<usize>column) << 2;
  const scale = f32x4.mul(v128.load32_splat(scales + rowAt), v128.load(scales + columnAt));
  const entries = f32x4.mul(f32x4.convert_i32x4_s(sums), scale);
  v128.store(target, entries);
  const floor = f32x4.pmin(v128.load32_splat(floors + rowAt), v128.load(floors + columnAt));
  return i32x4.bitmask(f32x4.gt(f32x4.abs(entries), floor));
}

export function listTile(
  header: usize,
  panels: usize,
  depth: i32,
  scales: usize,
  rowFrom: i32,
  rowTo: i32,
  columnFrom: i32,
  columnTo: i32,
  scratch: usize,
): void {
  const lists = changetype<Lists>(header);
  const floors = lists.floors;
  const keys = scratch + 128;
  const span = <usize>depth * 16;
  for (let i = rowFrom; i < rowTo; i += 4) {
    const rows = packedFeature(panels, depth, i);
    for (let j = max(columnFrom, i & ~7); j < columnTo; j += 8) {
      const columns = packedFeature(panels, depth, j);
      // A 4 × 8 block of Σ goes to the scratch, with a bit for each entry that may belong in a list.
      let candidates = 0;
      if (ASC_FEATURE_SIMD) {
        const zero = i32x4.splat(0);
        let left0 = zero, left1 = zero, left2 = zero, left3 = zero; // prettier-ignore
        let right0 = zero, right1 = zero, right2 = zero, right3 = zero; // prettier-ignore
        for (let from = rows, to = columns, end = columns + span; to < end; from += 32, to += 32) {
          const lefts = v128.load(to);
          const rights = v128.load(to, 16);
          let pair = v128.load32_splat(from);
          left0 = i32x4.add(left0, i32x4.dot_i16x8_s(pair, lefts));
          right0 = i32x4.add(right0, i32x4.dot_i16x8_s(pair, rights));
          pair = v128.load32_splat(from, 4);
          left1 = i32x4.add(left1, i32x4.dot_i16x8_s(pair, lefts));
          right1 = i32x4.add(right1, i32x4.dot_i16x8_s(pair, rights));
          pair = v128.load32_splat(from, 8);
          left2 = i32x4.add(left2, i32x4.dot_i16x8_s(pair, lefts));
          right2 = i32x4.add(right2, i32x4.dot_i16x8_s(pair, rights));
          pair = v128.load32_splat(from, 12);
          left3 = i32x4.add(left3, i32x4.dot_i16x8_s(pair, lefts));
          right3 = i32x4.add(right3, i32x4.dot_i16x8_s(pair, rights));
        }
        candidates =
          screen(left0, i, j, scales, floors, scratch) |
          (screen(right0, i, j + 4, scales, floors, scratch + 16) << 4) |
          (screen(left1, i + 1, j, scales, floors, scratch + 32) << 8) |
          (screen(right1, i + 1, j + 4, scales, floors, scratch + 48) << 12) |
          (screen(left2, i + 2, j, scales, floors, scratch + 64) << 16) |
          (screen(right2, i + 2, j + 4, scales, floors, scratch + 80) << 20) |
          (screen(left3, i + 3, j, scales, floors, scratch + 96) << 24) |
          (screen(right3, i + 3, j + 4, scales, floors, scratch + 112) << 28);
      } else {
        for (let cell = 0; cell < 32; cell++) {
          const row = i + (cell >> 3);
          const column = j + (cell & 7);
          let sum = 0;
          let from = rows + <usize>(cell >> 3) * 4;
          for (let to = columns + <usize>(cell & 7) * 4, end = to + span; to < end; from += 32, to += 32) {
            sum +=
              <i32>load<i16>(from) * <i32>load<i16>(to) + <i32>load<i16>(from, 2) * <i32>load<i16>(to, 2);
          }
          const entry = <f32>sum * (singleAt(scales, row) * singleAt(scales, column));
          setSingle(scratch, cell, entry);
          candidates |=
            ((<i32>(abs(entry) > singleAt(floors, row))) | (<i32>(abs(entry) > singleAt(floors, column)))) <<
            cell;
        }
      }
      for (; candidates != 0; candidates &= candidates - 1) {
        const cell = ctz(candidates);
        const row = i + (cell >> 3);
        const column = j + (cell & 7);
        if (row >= column) continue;
        offer(lists, row, column, singleAt(scratch, cell), keys);
        offer(lists, column, row, singleAt(scratch, cell), keys);
      }
    }
  }
}
