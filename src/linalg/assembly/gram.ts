// Products with a factor B in double precision. Its columns lie one after another, `depth` apart, and
// depth is a multiple of 4.

import { doubleAt, integerAt, laneSum, rowOf, setDouble } from './memory';

export function dot(left: usize, right: usize, depth: i32): f64 {
  if (ASC_FEATURE_SIMD) {
    let even = f64x2.splat(0);
    let odd = even;
    for (let at: usize = 0, end = (<usize>depth) << 3; at < end; at += 32) {
      even = f64x2.add(even, f64x2.mul(v128.load(left + at), v128.load(right + at)));
      odd = f64x2.add(odd, f64x2.mul(v128.load(left + at + 16), v128.load(right + at + 16)));
    }
    return laneSum(f64x2.add(even, odd));
  } else {
    let even: f64 = 0;
    let odd: f64 = 0;
    for (let t = 0; t < depth; t += 2) {
      even += doubleAt(left, t) * doubleAt(right, t);
      odd += doubleAt(left, t + 1) * doubleAt(right, t + 1);
    }
    return even + odd;
  }
}

export function combineColumns(
  factor: usize,
  depth: i32,
  columns: usize,
  count: i32,
  coefficients: usize,
  result: usize,
): void {
  memory.fill(result, 0, (<usize>depth) << 3);
  for (let j = 0; j < count; j++) {
    const column = rowOf(factor, integerAt(columns, j), depth);
    const coefficient = doubleAt(coefficients, j);
    if (ASC_FEATURE_SIMD) {
      const multipliers = f64x2.splat(coefficient);
      for (let at: usize = 0, end = (<usize>depth) << 3; at < end; at += 16) {
        v128.store(
          result + at,
          f64x2.add(v128.load(result + at), f64x2.mul(multipliers, v128.load(column + at))),
        );
      }
    } else {
      for (let t = 0; t < depth; t++)
        setDouble(result, t, doubleAt(result, t) + coefficient * doubleAt(column, t));
    }
  }
}

export function dotColumns(
  factor: usize,
  depth: i32,
  columns: usize,
  count: i32,
  vector: usize,
  result: usize,
): void {
  for (let j = 0; j < count; j++) {
    setDouble(result, j, dot(rowOf(factor, integerAt(columns, j), depth), vector, depth));
  }
}

function setPair(matrix: usize, stride: i32, i: i32, j: i32, value: f64): void {
  setDouble(rowOf(matrix, i, stride), j, value);
  setDouble(rowOf(matrix, j, stride), i, value);
}

export function gramRows(
  factor: usize,
  depth: i32,
  columns: usize,
  from: i32,
  to: i32,
  matrix: usize,
  stride: i32,
): void {
  let i = from;
  if (ASC_FEATURE_SIMD) {
    // Four rows against two columns: eight products for six loads.
    for (; i + 4 <= to; i += 4) {
      const row0 = rowOf(factor, integerAt(columns, i), depth);
      const row1 = rowOf(factor, integerAt(columns, i + 1), depth);
      const row2 = rowOf(factor, integerAt(columns, i + 2), depth);
      const row3 = rowOf(factor, integerAt(columns, i + 3), depth);
      for (let j = 0; j < i + 4; j += 2) {
        const left = rowOf(factor, integerAt(columns, j), depth);
        const right = rowOf(factor, integerAt(columns, j + 1), depth);
        const zero = f64x2.splat(0);
        let left0 = zero, left1 = zero, left2 = zero, left3 = zero; // prettier-ignore
        let right0 = zero, right1 = zero, right2 = zero, right3 = zero; // prettier-ignore
        for (let at: usize = 0, end = (<usize>depth) << 3; at < end; at += 16) {
          const lefts = v128.load(left + at);
          const rights = v128.load(right + at);
          let entries = v128.load(row0 + at);
          left0 = f64x2.add(left0, f64x2.mul(entries, lefts));
          right0 = f64x2.add(right0, f64x2.mul(entries, rights));
          entries = v128.load(row1 + at);
          left1 = f64x2.add(left1, f64x2.mul(entries, lefts));
          right1 = f64x2.add(right1, f64x2.mul(entries, rights));
          entries = v128.load(row2 + at);
          left2 = f64x2.add(left2, f64x2.mul(entries, lefts));
          right2 = f64x2.add(right2, f64x2.mul(entries, rights));
          entries = v128.load(row3 + at);
          left3 = f64x2.add(left3, f64x2.mul(entries, lefts));
          right3 = f64x2.add(right3, f64x2.mul(entries, rights));
        }
        setPair(matrix, stride, i, j, laneSum(left0));
        setPair(matrix, stride, i + 1, j, laneSum(left1));
        setPair(matrix, stride, i + 2, j, laneSum(left2));
        setPair(matrix, stride, i + 3, j, laneSum(left3));
        setPair(matrix, stride, i, j + 1, laneSum(right0));
        setPair(matrix, stride, i + 1, j + 1, laneSum(right1));
        setPair(matrix, stride, i + 2, j + 1, laneSum(right2));
        setPair(matrix, stride, i + 3, j + 1, laneSum(right3));
      }
    }
  }
  for (; i < to; i++) {
    const row = rowOf(factor, integerAt(columns, i), depth);
    for (let j = 0; j <= i; j++) {
      setPair(matrix, stride, i, j, dot(row, rowOf(factor, integerAt(columns, j), depth), depth));
    }
  }
}
