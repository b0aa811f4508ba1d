/**
 * From the natural form (1) to the semidefinite form (5), exact. X takes the place of x x':
 *
 *     x'Σx → ⟨Σ, X⟩        x'x = c → trace(X) = c        card(x) <= k, or z_i = 0 ⇒ x_i = 0 → links to z
 *
 * Each x gives a feasible X. For a fixed z, a linear objective over the semidefinite matrices of one trace is
 * best at rank one, so dropping the rank loses nothing, whatever else the model asks of z. That argument allows
 * no other constraint on x, unless it is redundant or keeps x in a subspace, and it holds for each of several vectors
 * that meet only in z.
 *
 * With x >= 0, X must be completely positive, as in (24). The recogniser is told so. A general solver gets the doubly
 * non-negative cone, which is the same up to order 4 and larger beyond.
 */
import type { PassReport } from '../contract.js';
import type { Instance } from '../flatten/instance.js';
import type { Pass, Rewrite, Rewritten, Skipped } from '../pass.js';
import { Draft } from './draft.js';
import { type LiftedVector, liftedVector } from './lifted-vector.js';
import { type NaturalForm, naturalFormOf } from './natural-form.js';
import { embedded } from './rectangular.js';

export const lift: Pass<Rewritten | Skipped> = { name: 'lift', effect: 'exact', apply };

function apply(instance: Instance): Rewritten | Skipped {
  const form = naturalFormOf(instance);
  if (form) return (form.isBilinear ? liftPair : liftEach)(form, instance);
  return {
    kind: 'skipped',
    summary: 'the objective is no quadratic form in a real vector of limited length',
  };
}

function liftEach(form: NaturalForm, source: Instance): Rewritten {
  const draft = new Draft(source, form);
  const lifted = form.vectors.map((vector) => liftedVector(vector, form, draft));
  const [terms, rows] = [lifted.map(({ term }) => term), lifted.flatMap((each) => each.rows)];
  const backBy =
    (way: 'factor' | 'best'): Rewrite['back'] =>
    (point) => {
      const found = new Map([...point].filter(([name]) => source.unknowns.has(name)));
      for (const each of lifted) {
        const table = each[way](point);
        if (table) found.set(each.vector.unknown.declaration.name, table);
      }
      return form.split.joined(found);
    };
  const signed = lifted.filter(({ vector }) => vector.candidates.isNonnegative);
  return {
    kind: 'rewritten',
    summary: lifted.map(describe).join('; '),
    instance: draft.instance(terms, rows),
    back: backBy('factor'),
    nonnegative: signed.map(({ matrixName }) => matrixName),
    forSolver: () => ({
      instance: draft.instance(
        terms,
        rows,
        lifted.flatMap(({ validRows }) => validRows),
      ),
      back: backBy('best'),
      relaxation: signed.length > 0 ? doublyNonnegative(signed) : undefined,
    }),
  };
}

function describe({ vector: { unknown, candidates }, matrixName, markerName }: LiftedVector): string {
  const { name } = unknown.declaration;
  const signs = candidates.isNonnegative ? ` with ${name} >= 0` : '';
  return `${matrixName} stands for ${name} ${name}'${signs}, and ${markerName} marks its support`;
}

function doublyNonnegative(signed: readonly LiftedVector[]): PassReport {
  const isExact = signed.every(({ vector }) => vector.candidates.cardinality <= 4);
  const step = 'non-negative loadings become a semidefinite matrix with no negative entry';
  return {
    name: 'relax',
    effect: isExact ? 'exact' : 'relaxing',
    summary: isExact
      ? `${step}, which loses nothing on at most 4 features`
      : `${step}; on more than 4 features that gives only a bound, so the gap may stay open`,
  };
}

/** (25) is (1) on a larger matrix, and lifting that gives (27). */
function liftPair(form: NaturalForm, source: Instance): Rewritten {
  const { instance, back, summary, sides } = embedded(form, source);
  const square = naturalFormOf(instance);
  if (!square) throw new Error('the embedding of a rectangular model is not in the natural form');
  const lifted = liftEach(square, instance);
  const extended = (rewrite: Rewrite): Rewrite => ({
    instance: rewrite.instance,
    back: (point) => back(rewrite.back(point)),
  });
  return {
    ...lifted,
    ...extended(lifted),
    summary: `${summary}; ${lifted.summary}`,
    sides,
    forSolver: () => extended(lifted.forSolver()),
  };
}
