/** The rules of disciplined convex programming: the terms of a function of terms, and of a product. */
import { fail, quote } from '../fault.js';
import type { Expression } from '../syntax.js';
import { type Bend, factsOf, isAffine, isConstant, isSemidefinite } from './facts.js';
import { same, type Terms, transposes, unfold } from './facts.js';
import { isScalar } from './shapes.js';
import { isNonnegative, isNonpositive } from './signs.js';
import { gap, valueOf } from './sizes.js';
import { allTerms, findObstacle, negateTerms, scaleTerms, termsOf, unscale, variablesOf } from './terms.js';

/** `magnitude` rises with a non-negative argument and falls with a non-positive one, as `abs` does. */
export type Monotonicity = 'increasing' | 'magnitude' | 'none';

/** The terms of `origin`, which is an operation on `operands`, not all of them constant. */
export type TermsRule = (operands: readonly Expression[], origin: Expression) => Terms;

function single(origin: Expression, operands: readonly Expression[], traits: Partial<Bend>): Terms {
  const variables = variablesOf(operands);
  const plain = { kind: 'curve', upward: true, polynomial: false, product: false } as const;
  return { variables, linear: false, bends: [{ ...plain, origin, variables, ...traits }] };
}

/** The real vector or matrix variable that an expression only selects from, scales or transposes. */
function viewedVariable(expression: Expression): Expression | undefined {
  const { core } = unscale(expression);
  if (core.kind === 'index') return viewedVariable(core.target);
  if (core.kind === 'transpose') return viewedVariable(core.operand);
  const { body, type } = factsOf(core);
  if (body !== undefined) return viewedVariable(body);
  return !isConstant(core) && type?.base === 'real' && !isScalar(core) ? core : undefined;
}

const LARGER_HELP =
  'apply it to an affine expression, or give the inner part a variable and a constraint of its own';

/** f(g) keeps the curvature of f when g is affine, bends with f where f rises, or against it where f falls. */
function checkArgument(operand: Expression, origin: Expression, convex: boolean, slope: Monotonicity): void {
  if (isAffine(operand)) return;
  const { likelySign, terms } = factsOf(operand);
  const refuse = (reason: string, help = LARGER_HELP): never =>
    fail('not-convex', origin.span, `${quote(origin)} is not known to be convex or concave: ${reason}`, help);

  if (terms.bends.some(({ kind }) => kind === 'cardinality')) {
    refuse('it applies a function to `card`', 'use `card` only in sums, as in `card(x) <= k`');
  }
  if (slope === 'none') refuse(`${quote(operand)} is not affine`);
  const rises = slope === 'increasing' || isNonnegative(likelySign);
  if (!rises && !isNonpositive(likelySign)) {
    const help =
      'to count only its positive part, write `max(..., 0)` around it; otherwise it must be affine';
    refuse(`${quote(operand)} is not affine and can have either sign`, help);
  }
  const obstacle = findObstacle((rises === convex ? terms : negateTerms(terms)).bends);
  if (obstacle === undefined) return;
  const isRoot = !convex && (origin.kind === 'binary' || (origin.kind === 'call' && origin.name === 'sqrt'));
  const isRootOfSquares = isRoot && obstacle.kind === 'square';
  refuse(
    `${quote(operand)} would have to be ${rises === convex ? 'convex' : 'concave'}`,
    (isRootOfSquares ? 'write the root of a sum of squares as `norm2(...)`' : LARGER_HELP) +
      signAdvice(obstacle),
  );
}

/** What to add to the help when a term would fit if a constant had the other sign. */
export function signAdvice({ assumed, kind }: Bend): string {
  if (assumed === undefined || kind === 'cross') return '';
  const taken = factsOf(assumed).likelySign === 'nonpositive' ? 'non-positive' : 'non-negative';
  return (
    `. ${quote(assumed)} is taken to be ${taken}; the opposite sign would do, so if the data has it, ` +
    'declare bounds such as `in [-inf, 0]` on the parameter'
  );
}

export function convex(slope: Monotonicity, traits: Partial<Bend> = {}): TermsRule {
  return (operands, origin) => {
    for (const operand of operands) checkArgument(operand, origin, true, slope);
    return single(origin, operands, traits);
  };
}

export function concave(slope: Monotonicity): TermsRule {
  return (operands, origin) => {
    for (const operand of operands) checkArgument(operand, origin, false, slope);
    return single(origin, operands, { upward: false });
  };
}

export const normTerms: TermsRule = (operands, origin) => {
  const isLength = !isScalar(operands[0]) && viewedVariable(operands[0]) !== undefined;
  return convex('magnitude', { measure: isLength ? 'length' : undefined })(operands, origin);
};

/** The square of an affine expression is a polynomial, and so is that of its `abs` or `norm2`. */
export const squareTerms: TermsRule = (operands, origin) => {
  const { core } = unscale(operands[0]);
  const isMagnitude = core.kind === 'call' && (core.name === 'norm2' || core.name === 'abs');
  const inner = isMagnitude ? core.arguments[0] : core;
  const isSummed = isScalar(core) && !isScalar(inner);
  const measure = viewedVariable(inner) && (isSummed ? 'length' : 'entries');
  return convex('magnitude', { kind: 'square', polynomial: isAffine(inner), measure })(operands, origin);
};

function requireAffineFactors(factors: readonly Expression[], origin: Expression): void {
  const curved = factors.find((factor) => !isAffine(factor));
  if (curved === undefined) return;
  const reason = termsOf(curved).bends.every(({ polynomial }) => polynomial)
    ? 'has degree above two in the variables'
    : `multiplies a variable by ${quote(curved)}, which is not affine`;
  const help =
    'a product may have two affine factors at most; to switch a term off, write `z[i] == 0 => ...`';
  fail('not-convex', origin.span, `${quote(origin)} ${reason}`, help);
}

export const quadraticFormTerms: TermsRule = ([vector, weights], origin) => {
  requireAffineFactors([vector], origin);
  const { core, rescale } = unscale(weights);
  const isLength = core.kind === 'call' && core.name === 'eye' && viewedVariable(vector) !== undefined;
  const kind = isSemidefinite(core) ? 'square' : 'form';
  const measure = isLength ? 'length' : undefined;
  return rescale(single(origin, [vector], { kind, polynomial: true, product: true, measure }));
};

/** Whether two scalars are evidently different entries of one vector, as `x[1]` and `x[2]` are. */
function areDistinctEntries(first: Expression, second: Expression): boolean {
  const [a, b] = [first, second].map((entry) => {
    if (entry.kind !== 'index' || entry.subscripts.length !== 1) return undefined;
    const [subscript] = entry.subscripts;
    const isOfVariable = factsOf(unfold(entry.target)).type !== undefined;
    return isOfVariable && subscript.kind === 'position' ? valueOf(subscript.position) : undefined;
  });
  return (gap(a, b) ?? 0) !== 0;
}

/** `left * right`, or `dot(left, right)`. */
export const productTerms: TermsRule = (operands, origin) => {
  const [left, right] = operands;
  if (isConstant(left)) return scaleTerms(termsOf(right), left);
  if (isConstant(right)) return scaleTerms(termsOf(left), right);
  requireAffineFactors(operands, origin);

  const [first, second] = operands.map(unscale);
  const [a, b] = [first.core, second.core];
  const isSquare = isScalar(origin) && (same(a, b) || transposes(a, b));
  const isShared = allTerms(operands).variables.size < termsOf(a).variables.size + termsOf(b).variables.size;
  const kind = isSquare ? 'square' : isShared && !areDistinctEntries(a, b) ? 'form' : 'cross';

  const [u, v] = operands.map(viewedVariable);
  let measure: Bend['measure'];
  if (u !== undefined && v !== undefined) {
    if (isScalar(a) || isScalar(b)) measure = isSquare ? 'entries' : undefined;
    // W'W, whole or entry by entry, holds the squared lengths of the columns of W.
    else if (isSquare || (isShared && u.shape.kind === 'matrix')) measure = 'length';
    else if (isScalar(origin) && !isShared) measure = 'angle';
  }
  const terms = single(origin, operands, { kind, polynomial: true, product: true, measure });
  return first.rescale(second.rescale(terms));
};
