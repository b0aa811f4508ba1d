// The Cholesky factorisation, by products of rows. Matrices lie row after row, and every size is a multiple of 4.

import { dot } from './gram';
import { doubleAt, laneSum, rowOf, setDouble } from './memory';

/** Rows that are factorised together. They stay in the cache while the finished rows pass by. */
const PANEL = 32;

/** Adds `weight` × the products of four rows from `left` with two from `right` to a 4 × 2 tile. */
function addTile(left: usize, right: usize, stride: i32, depth: i32, weight: f64, tile: usize): void {
  const step = (<usize>stride) << 3;
  if (ASC_FEATURE_SIMD) {
    const row1 = left + step, row2 = row1 + step, row3 = row2 + step, other = right + step; // prettier-ignore
    const zero = f64x2.splat(0);
    let first0 = zero, first1 = zero, first2 = zero, first3 = zero; // prettier-ignore
    let second0 = zero, second1 = zero, second2 = zero, second3 = zero; // prettier-ignore
    for (let at: usize = 0, end = (<usize>depth) << 3; at < end; at += 16) {
      const firsts = v128.load(right + at);
      const seconds = v128.load(other + at);
      let entries = v128.load(left + at);
      first0 = f64x2.add(first0, f64x2.mul(entries, firsts));
      second0 = f64x2.add(second0, f64x2.mul(entries, seconds));
      entries = v128.load(row1 + at);
      first1 = f64x2.add(first1, f64x2.mul(entries, firsts));
      second1 = f64x2.add(second1, f64x2.mul(entries, seconds));
      entries = v128.load(row2 + at);
      first2 = f64x2.add(first2, f64x2.mul(entries, firsts));
      second2 = f64x2.add(second2, f64x2.mul(entries, seconds));
      entries = v128.load(row3 + at);
      first3 = f64x2.add(first3, f64x2.mul(entries, firsts));
      second3 = f64x2.add(second3, f64x2.mul(entries, seconds));
    }
    addPair(tile, weight * laneSum(first0), weight * laneSum(second0));
    addPair(tile + step, weight * laneSum(first1), weight * laneSum(second1));
    addPair(tile + 2 * step, weight * laneSum(first2), weight * laneSum(second2));
    addPair(tile + 3 * step, weight * laneSum(first3), weight * laneSum(second3));
  } else {
    for (let i = 0; i < 4; i++) {
      const row = rowOf(left, i, stride);
      let first: f64 = 0;
      let second: f64 = 0;
      for (let t = 0; t < depth; t++) {
        first += doubleAt(row, t) * doubleAt(right, t);
        second += doubleAt(row, t) * doubleAt(right + step, t);
      }
      addPair(rowOf(tile, i, stride), weight * first, weight * second);
    }
  }
}

function addPair(pair: usize, first: f64, second: f64): void {
  setDouble(pair, 0, doubleAt(pair, 0) + first);
  setDouble(pair, 1, doubleAt(pair, 1) + second);
}

function entryOf(matrix: usize, stride: i32, row: i32, column: i32): usize {
  return rowOf(matrix, row, stride) + ((<usize>column) << 3);
}

export function rowProducts(left: usize, right: usize, size: i32, target: usize): void {
  memory.fill(target, 0, rowOf(0, size, size));
  for (let i = 0; i < size; i += 4) {
    for (let j = 0; j < size; j += 2) {
      addTile(rowOf(left, i, size), rowOf(right, j, size), size, size, 1, entryOf(target, size, i, j));
    }
  }
}

export function cholesky(matrix: usize, size: i32, floors: usize): i32 {
  let raised = 0;
  for (let from = 0; from < size; from += PANEL) {
    const to = min(from + PANEL, size);
    for (let j = 0; j < to; j += 2) {
      const finished = rowOf(matrix, j, size);
      for (let i = max(from, j & ~3); i < to; i += 4) {
        addTile(rowOf(matrix, i, size), finished, size, j, -1, entryOf(matrix, size, i, j));
      }
      const upper = entryOf(matrix, size, j, j);
      const lower = entryOf(matrix, size, j + 1, j);
      if (j >= from) {
        raised += takeRoot(upper, doubleAt(upper, 0), doubleAt(floors, j));
        const below = doubleAt(lower, 0) / doubleAt(upper, 0);
        setDouble(lower, 0, below);
        raised += takeRoot(lower + 8, doubleAt(lower, 1) - below * below, doubleAt(floors, j + 1));
      }
      const firstScale = 1 / doubleAt(upper, 0);
      const secondScale = 1 / doubleAt(lower, 1);
      for (let i = max(from, j + 2); i < to; i++) {
        const pair = entryOf(matrix, size, i, j);
        const first = doubleAt(pair, 0) * firstScale;
        setDouble(pair, 0, first);
        setDouble(pair, 1, (doubleAt(pair, 1) - first * doubleAt(lower, 0)) * secondScale);
      }
    }
  }
  return raised;
}

/** Returns 1 if the pivot had to be raised. A negative one shows the size of the rounding, so that is kept. */
function takeRoot(entry: usize, pivot: f64, floor: f64): i32 {
  setDouble(entry, 0, sqrt(max(abs(pivot), floor)));
  return pivot > floor ? 0 : 1;
}

export function solveLower(factor: usize, size: i32, vector: usize): void {
  for (let i = 0; i < size; i++) {
    const row = rowOf(factor, i, size);
    let rest = doubleAt(vector, i) - dot(row, vector, i & ~3);
    for (let j = i & ~3; j < i; j++) rest -= doubleAt(row, j) * doubleAt(vector, j);
    setDouble(vector, i, rest / doubleAt(row, i));
  }
}

export function solveUpper(factor: usize, size: i32, vector: usize): void {
  for (let i = size - 1; i >= 0; i--) {
    const row = rowOf(factor, i, size);
    const value = doubleAt(vector, i) / doubleAt(row, i);
    setDouble(vector, i, value);
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      const values = f64x2.splat(value);
      for (; j + 2 <= i; j += 2) {
        const at = (<usize>j) << 3;
        v128.store(vector + at, f64x2.sub(v128.load(vector + at), f64x2.mul(values, v128.load(row + at))));
      }
    }
    for (; j < i; j++) setDouble(vector, j, doubleAt(vector, j) - value * doubleAt(row, j));
  }
}
