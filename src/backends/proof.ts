/** The evidence of a native solve, in the units of its matrix. The objective's scale and offset are left out. */
import type { Operator } from '../linalg/operator.js';
import type { Component } from '../oracle/component.js';
import type { DualParameters } from '../oracle/relaxation/dual.js';
import type { Evidence as SearchEvidence, Step } from '../oracle/transcript.js';
import type { SparseVector } from '../problem/problem.js';
import { inProblemUnits } from './supervision.js';

export type Evidence = SearchEvidence | ({ readonly kind: 'dual' } & DualParameters);

export interface Proof extends SparseVector {
  /** The number of features. */
  readonly size: number;
  readonly objective: number;
  readonly bound: number;
  readonly evidence: Evidence;
  /** Whether the solve reported a tighter bound, whose evidence was too long to keep. */
  readonly fallsShort: boolean;
}

export function proofOf(
  operator: Operator,
  { support, loadings, value }: Component,
  kept: { readonly bound: number; readonly evidence: Evidence },
  reported: number,
): Proof {
  const figures = { objective: value, bound: kept.bound, nodes: 0 };
  const { objective, bound } = inProblemUnits(operator, { scale: 1, offset: 0 }, figures);
  const evidence = scaled(kept.evidence, operator.unit);
  const fallsShort = kept.bound > reported;
  return {
    support: [...support],
    loadings: [...loadings],
    size: operator.size,
    objective,
    bound,
    evidence,
    fallsShort,
  };
}

function scaled(evidence: Evidence, unit: number): Evidence {
  if (evidence.kind === 'dual')
    return { ...evidence, threshold: evidence.threshold * unit, shift: evidence.shift * unit };
  if (evidence.kind === 'split') {
    const { vectors, rest, inner } = evidence;
    return {
      kind: 'split',
      vectors: vectors.map((vector) => vector.map((entry) => entry * Math.sqrt(unit))),
      rest: rest * unit,
      inner: { unit: 1, evidence: scaled(inner.evidence, inner.unit * unit) as SearchEvidence },
    };
  }
  if (evidence.kind !== 'tree') return evidence;
  const scale = (step: Step): Step => (step[0] === 'threshold' ? [step[0], step[1] * unit] : step);
  return { ...evidence, steps: evidence.steps.map(scale) };
}
