// Order statistics without branches on the data. A key is the bit pattern of a non-negative single-precision
// number, so keys order as their numbers do.

import { doubleAt, integerAt, laneSum, setDouble } from './memory';

const INFINITE_KEY: i32 = 0x7f800000;

/** The key of the rank-th largest of `count` keys, by counting passes from a guess. Count is a multiple of 4. */
export function keyOfRank(keys: usize, count: i32, rank: i32, guess: i32): i32 {
  if (count < rank) return 0;
  let low = 0;
  let high = INFINITE_KEY;
  let fromLow = 0; // how many keys are >= low
  let aboveHigh = -1; // how many keys are > high
  let reach: f32 = <f32>(1 << 21) / <f32>rank;
  let probe = min(guess, high - 1);

  for (let round = 0; low < high; round++) {
    // Unsigned, key − probe − 1 is least at the first key above the probe and greatest at the last one not above.
    let above = count;
    let least: u32 = u32.MAX_VALUE;
    let greatest: u32 = 0;
    if (ASC_FEATURE_SIMD) {
      const origin = i32x4.splat(probe + 1);
      let tally = i32x4.splat(0);
      let lows = i32x4.splat(-1);
      let highs = i32x4.splat(0);
      for (let at = keys, end = keys + ((<usize>count) << 2); at < end; at += 16) {
        const offset = i32x4.sub(v128.load(at), origin);
        tally = i32x4.add(tally, i32x4.shr_s(offset, 31));
        lows = i32x4.min_u(lows, offset);
        highs = i32x4.max_u(highs, offset);
      }
      tally = i32x4.add(tally, i32x4.shuffle(tally, tally, 2, 3, 0, 1));
      lows = i32x4.min_u(lows, i32x4.shuffle(lows, lows, 2, 3, 0, 1));
      highs = i32x4.max_u(highs, i32x4.shuffle(highs, highs, 2, 3, 0, 1));
      above += i32x4.extract_lane(tally, 0) + i32x4.extract_lane(tally, 1);
      least = min<u32>(i32x4.extract_lane(lows, 0), i32x4.extract_lane(lows, 1));
      greatest = max<u32>(i32x4.extract_lane(highs, 0), i32x4.extract_lane(highs, 1));
    } else {
      for (let j = 0; j < count; j++) {
        const offset = integerAt(keys, j) - probe - 1;
        above += offset >> 31;
        least = min<u32>(least, offset);
        greatest = max<u32>(greatest, offset);
      }
    }

    if (above >= rank) {
      low = probe + 1 + <i32>least;
      fromLow = above;
      if (above == rank) return low;
    } else {
      high = probe + 1 + <i32>greatest;
      aboveHigh = above;
      if (above == rank - 1) return high;
    }

    // Gallop until the rank is bracketed, then interpolate; every fourth round bisects, to bound the worst case.
    const width = <f32>(high - low);
    let step: f32;
    if (aboveHigh < 0) step = min(reach * <f32>(fromLow - rank), width / 2);
    else if (fromLow == 0) step = width - min(reach * <f32>(rank - 1 - aboveHigh), width);
    else if ((round & 3) == 3) step = width / 2;
    else step = (width * (<f32>(fromLow - rank) + 0.5)) / <f32>(fromLow - aboveHigh);
    probe = low + min(<i32>step, high - low - 1);
    reach *= 3;
  }
  return low;
}

/**
 * For non-negative values with their keys, stores t, the rank-th largest, in `lasts[row]` and the sum of the
 * rank − 1 largest in `leads[row]`. Values that single precision cannot tell from t count as the largest of
 * them, which errs upwards. The previous `lasts[row]` is the guess.
 */
export function sumLargest(
  values: usize,
  keys: usize,
  count: i32,
  rank: i32,
  leads: usize,
  lasts: usize,
  row: i32,
): void {
  const key = keyOfRank(keys, count, rank, reinterpret<i32>(<f32>doubleAt(lasts, row)));
  const cut = <f64>reinterpret<f32>(min(key + 1, INFINITE_KEY));
  let taken = 0;
  let sum: f64 = 0;
  let last: f64 = 0;
  if (ASC_FEATURE_SIMD) {
    const cuts = f64x2.splat(cut);
    let tally = i64x2.splat(0);
    let evenSums = f64x2.splat(0);
    let oddSums = evenSums;
    let evenRests = evenSums;
    let oddRests = evenSums;
    for (let at = values, end = values + ((<usize>count) << 3); at < end; at += 32) {
      const even = v128.load(at);
      const odd = v128.load(at, 16);
      const evenMask = f64x2.lt(cuts, even);
      const oddMask = f64x2.lt(cuts, odd);
      tally = i64x2.sub(tally, i64x2.add(evenMask, oddMask));
      evenSums = f64x2.add(evenSums, v128.and(even, evenMask));
      oddSums = f64x2.add(oddSums, v128.and(odd, oddMask));
      evenRests = f64x2.pmax(evenRests, v128.andnot(even, evenMask));
      oddRests = f64x2.pmax(oddRests, v128.andnot(odd, oddMask));
    }
    const rests = f64x2.pmax(evenRests, oddRests);
    taken = <i32>(i64x2.extract_lane(tally, 0) + i64x2.extract_lane(tally, 1));
    sum = laneSum(f64x2.add(evenSums, oddSums));
    last = max(f64x2.extract_lane(rests, 0), f64x2.extract_lane(rests, 1));
  } else {
    for (let j = 0; j < count; j++) {
      const value = doubleAt(values, j);
      if (value > cut) {
        taken++;
        sum += value;
      } else if (value > last) last = value;
    }
  }
  setDouble(leads, row, sum + <f64>(rank - 1 - taken) * last);
  setDouble(lasts, row, last);
}
