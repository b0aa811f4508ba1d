/** Shrinkage moves every component's variance by the same affine map, so the search can run on Σ itself. */
import { roundUp } from '../../linalg/rounding.js';
import { shrunk, type Shrinkage } from '../../linalg/shrinkage.js';
import { relativeGap } from '../../problem/result.js';
import { InputError } from '../input-error.js';
import type { Sigma } from '../sigma.js';
import type { Progress } from '../types.js';

const LARGEST_STORED = 5000;

/** The figures of `count` components on Σ, as they are on the shrunk matrix. */
export function afterShrinking<Figures extends Progress>(
  figures: Figures,
  { intensity, ridge }: Shrinkage,
  count: number,
): Figures {
  const moved = (value: number | null): number | null =>
    value === null ? null : (1 - intensity) * value + count * ridge;
  const objective = moved(figures.objective);
  const bound = figures.bound === null ? null : roundUp(moved(figures.bound)!);
  return {
    ...figures,
    objective,
    bound,
    gap: objective === null || bound === null ? null : relativeGap(objective, bound),
  };
}

/** Deflation is not affine, so it needs the shrunk matrix itself. */
export function withShrinkageApplied({ shrinkage, ...sigma }: Sigma): Sigma {
  if (!shrinkage) return sigma;
  if (sigma.matrix.size > LARGEST_STORED) {
    throw new InputError(
      `--shrink with several components in turn stores the matrix, which takes at most ${LARGEST_STORED} features. Choose fewer with --columns, or use --joint.`,
    );
  }
  return { ...sigma, matrix: shrunk(sigma.matrix, shrinkage) };
}
