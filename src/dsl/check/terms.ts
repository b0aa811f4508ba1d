/** An expression as a sum of terms: how sums and constant factors act on them, and which sums are convex. */
import type { Curvature, Expression } from '../syntax.js';
import { type Bend, factsOf, isConstant, type Terms, unfold } from './facts.js';
import { isScalar } from './shapes.js';

export const NO_TERMS: Terms = { variables: new Set(), linear: false, bends: [] };

export function termsOf(expression: Expression): Terms {
  return factsOf(expression).terms;
}

export function variablesOf(operands: readonly Expression[]): Set<string> {
  return new Set(operands.flatMap((operand) => [...termsOf(operand).variables]));
}

/** Only the first of alike terms is kept, or `let b = a + a` would double the list at every step. */
export function addTerms(parts: readonly Terms[]): Terms {
  const varying = parts.filter(({ variables }) => variables.size > 0);
  if (varying.length <= 1) return varying.at(0) ?? NO_TERMS;
  const bends = new Map<string, Bend>();
  for (const bend of varying.flatMap((part) => part.bends)) {
    const key = [
      bend.kind,
      bend.upward,
      bend.polynomial,
      bend.product,
      bend.measure,
      ...bend.variables,
    ].join();
    if (!bends.has(key)) bends.set(key, bend);
  }
  return {
    variables: new Set(varying.flatMap(({ variables }) => [...variables])),
    linear: varying.some(({ linear }) => linear),
    bends: [...bends.values()],
  };
}

export function allTerms(operands: readonly Expression[]): Terms {
  return addTerms(operands.map(termsOf));
}

export function negateTerms(terms: Terms): Terms {
  return { ...terms, bends: terms.bends.map((bend) => ({ ...bend, upward: !bend.upward })) };
}

/** Multiplies by a constant, which counts as non-negative unless the text says otherwise. */
export function scaleTerms(terms: Terms, factor: Expression): Terms {
  const signed = factsOf(factor).likelySign === 'nonpositive' ? negateTerms(terms) : terms;
  if (factor.sign !== 'unknown') return signed;
  return { ...signed, bends: signed.bends.map((bend) => ({ assumed: factor, ...bend })) };
}

/** Adds up the entries: the squares of a variable's entries become its squared length. */
export function sumTerms(terms: Terms): Terms {
  const summed = (bend: Bend): Bend => (bend.measure === 'entries' ? { ...bend, measure: 'length' } : bend);
  return { ...terms, bends: terms.bends.map(summed) };
}

/** Splits off signs and constant scalar factors. `rescale` applies them to other terms. */
export function unscale(expression: Expression): { core: Expression; rescale: (terms: Terms) => Terms } {
  const steps: ((terms: Terms) => Terms)[] = [];
  const isFactor = (operand: Expression): boolean => isConstant(operand) && isScalar(operand);
  let core = unfold(expression);
  for (;;) {
    if (core.kind === 'negate') {
      steps.push(negateTerms);
      core = unfold(core.operand);
    } else if (
      core.kind === 'binary' &&
      '*/'.includes(core.operator) &&
      [core.left, core.right].some(isFactor)
    ) {
      const [factor, rest] = isFactor(core.right) ? [core.right, core.left] : [core.left, core.right];
      steps.push((terms) => scaleTerms(terms, factor));
      core = unfold(rest);
    } else {
      return { core, rescale: (terms) => steps.reduce((scaled, step) => step(scaled), terms) };
    }
  }
}

/** The first term that keeps a sum from being convex, whatever the data. */
export function findObstacle(bends: readonly Bend[]): Bend | undefined {
  const covers = (bend: Bend, helps: (other: Bend) => boolean): boolean =>
    [...bend.variables].every((name) => bends.some((other) => helps(other) && other.variables.has(name)));
  const isForm = (other: Bend): boolean => other.kind === 'form';
  return bends.find((bend) => {
    if (bend.kind === 'form') return false;
    // a² + ab + b² is convex: a cross term needs a square in each of its variables.
    if (bend.kind === 'cross') {
      return !covers(bend, (other) => isForm(other) || (other.kind === 'square' && other.upward));
    }
    // x'Qx − x'x is convex for a large enough Q.
    return !bend.upward && !(bend.polynomial && covers(bend, isForm));
  });
}

export function curvatureOf({ variables, bends }: Terms): Curvature {
  if (bends.length === 0) return variables.size === 0 ? 'constant' : 'affine';
  const settled = bends.filter(({ product }) => !product);
  if (bends.some(({ kind }) => kind === 'cardinality')) {
    return findObstacle(bends) === undefined ? 'cardinality' : 'unknown';
  }
  const agree = (group: readonly Bend[]): boolean => group.every(({ upward }) => upward === group[0].upward);
  if (settled.length === bends.length && agree(bends)) return bends[0].upward ? 'convex' : 'concave';
  return agree(bends.filter(({ polynomial }) => !polynomial)) ? 'quadratic' : 'unknown';
}
