/** The best variance of one component for the sizes around a fit's own, found in a few seconds. */
import { relativeGap } from '../../problem/result.js';
import type { Fitting } from '../fit/fit.js';
import { DEFAULT_GAP, solverOf } from '../options.js';
import { sweep } from '../path/sweep.js';
import type { FitResult } from '../types.js';

const SECONDS = 3;
const MOST_SIZES = 15;

interface Figures {
  readonly k: number;
  readonly variance: number | null;
  readonly bound: number | null;
  /** False where the bound is only reported by a solver. */
  readonly isProved: boolean;
}

export interface Curve {
  readonly points: readonly (Figures & { readonly isClosed: boolean })[];
  readonly chosen: { readonly k: number; readonly variance: number };
}

/** `result` must have a component. */
export async function curveOf(fitting: Fitting, result: FitResult): Promise<Curve> {
  const { sigma, sizes, joint, solver } = fitting;
  const [first] = result.components;
  const chosen = { k: Math.min(sizes[0], sigma.matrix.size), variance: first.variance };
  const swept = solver.signal?.aborted ? [] : await sweepAround(fitting, chosen.k);
  const own = { ...chosen, bound: first.bound ?? result.bound, isProved: result.boundKind === 'proved' };
  const points = swept.map((point) => (joint ? point : improved(point, own)));
  // The tolerance keeps a gap that was closed exactly at its limit from opening by a rounding.
  const isClosed = ({ variance, bound }: Figures): boolean =>
    variance !== null && bound !== null && (relativeGap(variance, bound) ?? Infinity) <= DEFAULT_GAP + 1e-12;
  return { chosen, points: points.map((point) => ({ ...point, isClosed: isClosed(point) })) };
}

/** The fit may have searched for far longer. Its answer serves every larger k, and its bound every smaller one. */
function improved(point: Figures, own: Figures): Figures {
  const isBetter = point.k >= own.k && own.variance! > (point.variance ?? -Infinity);
  const isTighter = point.k <= own.k && own.isProved && (own.bound ?? Infinity) < (point.bound ?? Infinity);
  return {
    ...point,
    ...(isBetter && { variance: own.variance }),
    ...(isTighter && { bound: own.bound, isProved: true }),
  };
}

async function sweepAround(fitting: Fitting, k: number): Promise<Figures[]> {
  const { sigma, selection, solver } = fitting;
  const sizes = sizesAround(k, selection.required.length, sigma.matrix.size);
  // Whatever method made the fit, the curve is of the best that each k allows.
  const own = solverOf({ threads: solver.threads, signal: solver.signal, timeLimit: SECONDS });
  const results = await sweep({ ...fitting, solver: own, started: performance.now() }, sizes);
  return results.map(({ objective, bound, boundKind }, at) => ({
    k: sizes[at],
    variance: objective,
    bound,
    isProved: boundKind === 'proved',
  }));
}

/** Evenly spaced, through k. One more feature changes little where k is large, so the steps grow with it. */
export function sizesAround(k: number, fewest: number, most: number): number[] {
  const step = Math.max(1, Math.floor(k / 10));
  const roomBelow = Math.floor(Math.max(0, k - Math.max(1, fewest)) / step);
  const above = Math.min(
    Math.floor((most - k) / step),
    MOST_SIZES - 1 - Math.min(roomBelow, (MOST_SIZES - 1) / 2),
  );
  const below = Math.min(roomBelow, MOST_SIZES - 1 - above);
  return Array.from({ length: below + 1 + above }, (_, at) => k + (at - below) * step);
}
