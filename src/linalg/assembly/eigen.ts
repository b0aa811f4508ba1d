// The positive part of a symmetric matrix. Householder reflections make it tridiagonal and QL rotations make it
// diagonal. Both are recorded, then undone on the unit vectors of the smaller side of the spectrum alone. So a
// matrix of low rank costs little more than its eigenvalues, and clusters need no care: every step is orthogonal.

import { doubleAt, integerAt, laneSum, padded, rowOf, setDouble, setInteger } from './memory';

/** A view of the header that ../positive-part.ts writes; never constructed here. */
export class Buffers {
  /** A lower triangle, with rows padded(side) apart. */
  matrix: usize;
  /** Five vectors of padded(side) numbers. */
  lines: usize;
  /** A row for each coordinate and a column for each chosen eigenvector. */
  vectors: usize;
  /** A cosine and a sine for each rotation, and the first of the two coordinates that it turns. */
  rotations: usize;
  planes: usize;
  capacity: i32;
}

export function dot(left: usize, right: usize, count: i32): f64 {
  let sum: f64 = 0;
  let j = 0;
  if (ASC_FEATURE_SIMD) {
    let even = f64x2.splat(0);
    let odd = even;
    for (let at: usize = 0; j + 4 <= count; j += 4, at += 32) {
      even = f64x2.add(even, f64x2.mul(v128.load(left + at), v128.load(right + at)));
      odd = f64x2.add(odd, f64x2.mul(v128.load(left + at, 16), v128.load(right + at, 16)));
    }
    sum = laneSum(f64x2.add(even, odd));
  }
  for (; j < count; j++) sum += doubleAt(left, j) * doubleAt(right, j);
  return sum;
}

export function addMultiple(target: usize, factor: f64, source: usize, count: i32): void {
  let j = 0;
  if (ASC_FEATURE_SIMD) {
    const factors = f64x2.splat(factor);
    for (let at: usize = 0; j + 2 <= count; j += 2, at += 16) {
      v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(factors, v128.load(source + at))));
    }
  }
  for (; j < count; j++) setDouble(target, j, doubleAt(target, j) + factor * doubleAt(source, j));
}

/** A −= uw' + wu' and then product = Av, in one pass over the leading triangle. */
function updateAndMultiply(
  matrix: usize,
  stride: i32,
  size: i32,
  u: usize,
  w: usize,
  v: usize,
  product: usize,
): void {
  for (let i = 0; i < size; i++) {
    const row = rowOf(matrix, i, stride);
    const ui = doubleAt(u, i), wi = doubleAt(w, i), vi = doubleAt(v, i); // prettier-ignore
    let sum: f64 = 0;
    let j = 0;
    if (ASC_FEATURE_SIMD) {
      const us = f64x2.splat(ui), ws = f64x2.splat(wi), vs = f64x2.splat(vi); // prettier-ignore
      let sums = f64x2.splat(0);
      for (let at: usize = 0; j + 2 <= i; j += 2, at += 16) {
        const change = f64x2.add(f64x2.mul(us, v128.load(w + at)), f64x2.mul(ws, v128.load(u + at)));
        const entries = f64x2.sub(v128.load(row + at), change);
        v128.store(row + at, entries);
        sums = f64x2.add(sums, f64x2.mul(entries, v128.load(v + at)));
        v128.store(product + at, f64x2.add(v128.load(product + at), f64x2.mul(entries, vs)));
      }
      sum = laneSum(sums);
    }
    for (; j < i; j++) {
      const entry = doubleAt(row, j) - (ui * doubleAt(w, j) + wi * doubleAt(u, j));
      setDouble(row, j, entry);
      sum += entry * doubleAt(v, j);
      setDouble(product, j, doubleAt(product, j) + entry * vi);
    }
    const diagonal = doubleAt(row, i) - 2 * ui * wi;
    setDouble(row, i, diagonal);
    setDouble(product, i, sum + diagonal * vi);
  }
}

/** Leaves in each row, before the diagonal, the v of its reflection I − vv'. `beside[i]` joins i to i + 1. */
export function tridiagonalize(matrix: usize, side: i32, diagonal: usize, beside: usize, spare: usize): void {
  const stride = padded(side);
  // The last reflection is owed to the rows above it, as A −= uw' + wu'.
  let u = spare;
  let w = rowOf(spare, 1, stride);
  let product = rowOf(spare, 2, stride);
  memory.fill(spare, 0, product - spare);
  for (let i = side - 1; i >= 0; i--) {
    const v = rowOf(matrix, i, stride);
    addMultiple(v, -doubleAt(u, i), w, i + 1);
    addMultiple(v, -doubleAt(w, i), u, i + 1);
    setDouble(diagonal, i, doubleAt(v, i));
    if (i == 0) break;

    const last = doubleAt(v, i - 1);
    const length = copysign(sqrt(dot(v, v, i)), last);
    setDouble(beside, i - 1, -length);
    setDouble(v, i - 1, last + length);
    const factor = abs(length) > 1e-100 ? 1 / sqrt(length * (length + last)) : 0;
    for (let j = 0; j < i; j++) setDouble(v, j, factor * doubleAt(v, j));

    updateAndMultiply(matrix, stride, i, u, w, v, product);
    addMultiple(product, -dot(product, v, i) / 2, v, i);
    const free = w;
    u = v;
    w = product;
    product = free;
  }
  setDouble(beside, side - 1, 0);
}

/** Implicit QL with Wilkinson's shift, on a matrix of norm at least about 1. Returns the rotations made, or −1. */
export function diagonalize(buffers: Buffers, side: i32, diagonal: usize, beside: usize): i32 {
  const rotations = buffers.rotations;
  const planes = buffers.planes;
  let count = 0;
  for (let first = 0; first < side;) {
    let last = first;
    while (abs(doubleAt(beside, last)) > f64.EPSILON) last++;
    if (last == first) {
      first++;
      continue;
    }
    if (count + side > buffers.capacity) return -1;

    const corner = doubleAt(beside, first);
    const ratio = (doubleAt(diagonal, first + 1) - doubleAt(diagonal, first)) / (2 * corner);
    const shift = doubleAt(diagonal, first) - corner / (ratio + copysign(sqrt(ratio * ratio + 1), ratio));
    let pivot = doubleAt(diagonal, last) - shift;
    let cosine: f64 = 1, sine: f64 = 1, moved: f64 = 0; // prettier-ignore
    for (let i = last - 1; i >= first; i--, count++) {
      const bulge = sine * doubleAt(beside, i);
      const kept = cosine * doubleAt(beside, i);
      const length = sqrt(bulge * bulge + pivot * pivot);
      setDouble(beside, i + 1, length);
      if (length > 1e-150) {
        sine = bulge / length;
        cosine = pivot / length;
      } else {
        sine = 0;
        cosine = 1;
      }
      const lower = doubleAt(diagonal, i + 1) - moved;
      const mixed = (doubleAt(diagonal, i) - lower) * sine + 2 * cosine * kept;
      moved = sine * mixed;
      setDouble(diagonal, i + 1, lower + moved);
      pivot = cosine * mixed - kept;
      setDouble(rotations, 2 * count, cosine);
      setDouble(rotations, 2 * count + 1, sine);
      setInteger(planes, count, i);
    }
    setDouble(diagonal, first, doubleAt(diagonal, first) - moved);
    setDouble(beside, first, pivot);
    setDouble(beside, last, 0);
  }
  return count;
}

/** The width of the vectors' rows is even. */
export function undoRotations(buffers: Buffers, count: i32, width: i32): void {
  const rotations = buffers.rotations;
  const planes = buffers.planes;
  const vectors = buffers.vectors;
  const span = (<usize>width) << 3;
  for (let t = count - 1; t >= 0; t--) {
    const cosine = doubleAt(rotations, 2 * t);
    const sine = doubleAt(rotations, 2 * t + 1);
    const row = rowOf(vectors, integerAt(planes, t), width);
    if (ASC_FEATURE_SIMD) {
      const cosines = f64x2.splat(cosine);
      const sines = f64x2.splat(sine);
      for (let at = row, end = row + span; at < end; at += 16) {
        const upper = v128.load(at);
        const lower = v128.load(at + span);
        v128.store(at, f64x2.add(f64x2.mul(cosines, upper), f64x2.mul(sines, lower)));
        v128.store(at + span, f64x2.sub(f64x2.mul(cosines, lower), f64x2.mul(sines, upper)));
      }
    } else {
      for (let j = 0; j < width; j++) {
        const upper = doubleAt(row, j);
        const lower = doubleAt(row, j + width);
        setDouble(row, j, cosine * upper + sine * lower);
        setDouble(row, j + width, cosine * lower - sine * upper);
      }
    }
  }
}

/** Copies a packed triangle to the matrix, divided by the largest of its numbers, which it returns. */
function unpack(source: usize, side: i32, matrix: usize): f64 {
  let unit: f64 = 1e-300;
  for (let at = 0, end = (side * (side + 1)) >> 1; at < end; at++) {
    const size = abs(doubleAt(source, at));
    if (!(size <= unit)) unit = max(unit, size);
  }
  const factor = Math.SQRT1_2 / unit;
  for (let i = 0, at = 0; i < side; i++) {
    const row = rowOf(matrix, i, padded(side));
    for (let j = 0; j < i; j++) setDouble(row, j, factor * doubleAt(source, at++));
    setDouble(row, i, doubleAt(source, at++) / unit);
  }
  return unit;
}

export function positivePart(header: usize, source: usize, side: i32, target: usize): bool {
  const buffers = changetype<Buffers>(header);
  const matrix = buffers.matrix;
  const stride = padded(side);
  const values = buffers.lines;
  const beside = rowOf(values, 1, stride);
  const spare = rowOf(values, 2, stride);
  const unit = unpack(source, side, matrix);
  if (!isFinite(unit)) return false;
  tridiagonalize(matrix, side, values, beside, spare);
  const count = diagonalize(buffers, side, values, beside);
  if (count < 0) return false;

  // The result is Σ λvv' over the positive λ, and also the source plus Σ |λ|vv' over the negative ones.
  let balance = 0;
  for (let i = 0; i < side; i++) balance += <i32>(doubleAt(values, i) > 0) - <i32>(doubleAt(values, i) < 0);
  const sign: f64 = balance > 0 ? -1 : 1;
  const bytes = <usize>(side * (side + 1)) * 4;
  if (sign > 0) memory.fill(target, 0, bytes);
  else memory.copy(target, source, bytes);

  let rank = 0;
  for (let i = 0; i < side; i++) rank += <i32>(sign * doubleAt(values, i) > 0);
  const width = (rank + 1) & ~1;
  memory.fill(buffers.vectors, 0, <usize>(side * width) * 8);
  for (let i = 0, column = 0; i < side; i++) {
    const value = sign * doubleAt(values, i);
    if (value > 0) setDouble(rowOf(buffers.vectors, i, width), column++, sqrt(value));
  }
  undoRotations(buffers, count, width);

  for (let column = 0; column < rank; column++) {
    for (let i = 0; i < side; i++) setDouble(spare, i, doubleAt(rowOf(buffers.vectors, i, width), column));
    for (let i = 1; i < side; i++) {
      const v = rowOf(matrix, i, stride);
      addMultiple(spare, -dot(v, spare, i), v, i);
    }
    for (let i = 0, row = target; i < side; i++, row += (<usize>i) << 3) {
      const entry = doubleAt(spare, i);
      addMultiple(row, Math.SQRT2 * unit * entry, spare, i);
      setDouble(row, i, doubleAt(row, i) + unit * entry * entry);
    }
  }
  return true;
}
