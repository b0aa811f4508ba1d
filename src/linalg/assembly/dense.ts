// A dense node: a symmetric matrix with a zero diagonal, whose rows are padded to a multiple of 4 with finite numbers.

import { doubleAt, integerAt, padded, rowOf, setDouble, setSingle } from './memory';
import { sumLargest } from './selection';

export function denseRowSums(
  matrix: usize,
  stride: i32,
  size: i32,
  weights: usize,
  squared: bool,
  rank: i32,
  leads: usize,
  lasts: usize,
  scratch: usize,
): void {
  const count = padded(size);
  const keys = scratch + ((<usize>count) << 3);
  for (let j = size; j < count; j++) setDouble(weights, j, 0);
  for (let i = 0; i < size; i++) {
    const row = rowOf(matrix, i, stride);
    if (ASC_FEATURE_SIMD) {
      for (let at: usize = 0, end = (<usize>count) << 3; at < end; at += 32) {
        let even = v128.load(row + at);
        let odd = v128.load(row + at + 16);
        if (squared) {
          even = f64x2.mul(even, even);
          odd = f64x2.mul(odd, odd);
        }
        even = f64x2.abs(f64x2.mul(even, v128.load(weights + at)));
        odd = f64x2.abs(f64x2.mul(odd, v128.load(weights + at + 16)));
        v128.store(scratch + at, even);
        v128.store(scratch + at + 16, odd);
        const singles = i64x2.shuffle(f32x4.demote_f64x2_zero(even), f32x4.demote_f64x2_zero(odd), 0, 2);
        v128.store(keys + (at >> 1), singles);
      }
    } else {
      for (let j = 0; j < count; j++) {
        const entry = doubleAt(row, j);
        const value = (squared ? entry * entry : abs(entry)) * doubleAt(weights, j);
        setDouble(scratch, j, value);
        setSingle(keys, j, <f32>value);
      }
    }
    sumLargest(scratch, keys, count, rank, leads, lasts, i);
  }
}

function addMultiple(from: usize, multiplier: f64, update: usize, count: i32, to: usize): void {
  if (ASC_FEATURE_SIMD) {
    const multipliers = f64x2.splat(multiplier);
    for (let at: usize = 0, end = (<usize>count) << 3; at < end; at += 32) {
      const even = f64x2.add(v128.load(from + at), f64x2.mul(multipliers, v128.load(update + at)));
      const odd = f64x2.add(v128.load(from + at + 16), f64x2.mul(multipliers, v128.load(update + at + 16)));
      v128.store(to + at, even);
      v128.store(to + at + 16, odd);
    }
  } else {
    for (let j = 0; j < count; j++) setDouble(to, j, doubleAt(from, j) + multiplier * doubleAt(update, j));
  }
}

export function schurUpdate(source: usize, stride: i32, size: i32, update: usize, target: usize): void {
  const count = padded(size);
  for (let j = size; j < count; j++) setDouble(update, j, 0);
  for (let i = 0; i < size; i++) {
    const to = rowOf(target, i, count);
    addMultiple(rowOf(source, i, stride), doubleAt(update, i), update, count, to);
    setDouble(to, i, 0);
  }
}

export function addProducts(matrix: usize, size: i32, updates: usize, depth: i32): void {
  const count = padded(size);
  for (let i = 0; i < size; i++) {
    const row = rowOf(matrix, i, count);
    for (let level = 0; level < depth; level++) {
      const update = rowOf(updates, level, count);
      addMultiple(row, doubleAt(update, i), update, count, row);
    }
    setDouble(row, i, 0);
  }
}

export function swapWithLast(matrix: usize, stride: i32, size: i32, position: i32, column: usize): void {
  const last = size - 1;
  const row = rowOf(matrix, position, stride);
  const lastRow = rowOf(matrix, last, stride);
  memory.copy(column, row, (<usize>size) << 3);
  setDouble(column, position, doubleAt(row, last));
  for (let j = 0; j < last; j++) {
    const entry = j == position ? 0 : doubleAt(lastRow, j);
    setDouble(row, j, entry);
    setDouble(rowOf(matrix, j, stride), position, entry);
  }
}

export function compactMatrix(matrix: usize, stride: i32, kept: usize, size: i32, target: usize): void {
  const count = padded(size);
  for (let i = 0; i < size; i++) {
    const from = rowOf(matrix, integerAt(kept, i), stride);
    const to = rowOf(target, i, count);
    for (let j = 0; j < size; j++) setDouble(to, j, doubleAt(from, integerAt(kept, j)));
    for (let j = size; j < count; j++) setDouble(to, j, 0);
  }
}
