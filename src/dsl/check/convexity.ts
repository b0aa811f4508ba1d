/** Decides whether the objective and the constraints make a problem that the compiler could accept. */
import type { Diagnostic } from '../diagnostic.js';
import { attempt, fail, quote } from '../fault.js';
import { limitFaults } from '../limits.js';
import type { Constraint, Objective, Relation, Span } from '../syntax.js';
import { signAdvice } from './composition.js';
import type { Bend, Terms } from './facts.js';
import { whereIs } from './scope.js';
import { isScalar } from './shapes.js';
import { isNonnegative } from './signs.js';
import { addTerms, findObstacle, negateTerms, termsOf } from './terms.js';

type Normalised = (variable: string) => boolean;

/** The smaller side less the larger, which an inequality needs to be convex. */
function excess({ operator, left, right }: Relation): Terms {
  const [smaller, larger] = operator === '>=' ? [right, left] : [left, right];
  return addTerms([termsOf(smaller), negateTerms(termsOf(larger))]);
}

/** The variables whose length a relation fixes or caps: ‖x‖ = c, ‖x‖² ≤ c, W'W = I and their like. */
function lengthsLimited(relation: Relation): string[] {
  const { operator } = relation;
  const { linear, bends } = excess(relation);
  if (linear || operator === '<<' || operator === '>>') return [];
  const limits = bends.every(({ measure, kind, upward, polynomial }) => {
    if (measure !== 'length' || (bends.length > 1 && !polynomial)) return false;
    return operator === '==' ? upward === bends[0].upward : upward && kind !== 'form';
  });
  return limits ? bends.flatMap(({ variables }) => [...variables]) : [];
}

/** Σ squares ≤ a b, which is a second-order cone where a, b ≥ 0. */
function isRotatedCone({ linear, bends }: Terms): boolean {
  const products = bends.filter(({ upward }) => !upward);
  const squares = bends.filter(({ upward }) => upward);
  if (products.length !== 1 || !products[0].product) return false;
  const { origin } = products[0];
  if (origin.kind !== 'binary' || !isScalar(origin.left) || !isScalar(origin.right)) return false;
  if (squares.length > 0) return squares.every(({ kind }) => kind === 'square' || kind === 'form');
  const factors = [origin.left, origin.right];
  return !linear && products[0].kind === 'cross' && factors.every(({ sign }) => isNonnegative(sign));
}

/** Reports a term at its own place, which may be inside a `let` that `user` mentions. */
function refuse({ origin }: Bend, user: Span, problem: string, help: string): never {
  const { source, start } = origin.span;
  const isInside = source === user.source && start >= user.start && start < user.end;
  const use = isInside ? '' : ` (it is used at ${whereIs(user, origin.span)})`;
  fail('not-convex', origin.span, `${quote(origin)} ${problem}${use}`, help);
}

/** The curvature of the term by itself, before any sign. */
function isConcave({ origin }: Bend): boolean {
  return origin.curvature === 'concave';
}

const PRODUCT_HELP =
  'a product may bound squares, as in `square(x) <= a * b`; for a binary factor, write `z[i] == 0 => ...`';
const CARDINALITY_HELP = 'cap it, as in `card(x) <= k`; to require entries, use binary variables';

function checkInequality(relation: Relation): void {
  const terms = excess(relation);
  const bend = findObstacle(terms.bends);
  if (bend === undefined || isRotatedCone(terms)) return;
  const { span } = relation;
  if (bend.kind === 'cross')
    refuse(bend, span, 'is a product of variables, which is not convex', PRODUCT_HELP);
  if (bend.kind === 'cardinality') {
    refuse(bend, span, 'can be bounded only from above', CARDINALITY_HELP + signAdvice(bend));
  }
  const [curvature, side] = isConcave(bend) ? ['concave', 'above'] : ['convex', 'below'];
  let help = 'reverse the inequality, or model the alternatives with a binary variable and `=>`';
  if (bend.measure === 'length') help = 'fix the length with `==`, or cap it with `<=`';
  if (isRootOfQuadratic(bend)) {
    help = 'write `norm2(chol(Q) * x)` for the root of `quad(x, Q)`, or square both sides';
  }
  const problem = `is ${curvature}, so bounding it from ${side} is not a convex constraint`;
  refuse(bend, span, problem, help + signAdvice(bend));
}

function isRootOfQuadratic({ origin }: Bend): boolean {
  return origin.kind === 'call' && origin.name === 'sqrt' && origin.arguments[0].curvature === 'quadratic';
}

function checkEquality({ relation, indicator }: Constraint, isNormalised: Normalised): void {
  const { linear, bends } = excess(relation);
  if (bends.length === 0) return;
  const [bend] = bends;
  const isAngle = !linear && bends.length === 1 && bend.measure === 'angle';
  if (indicator === undefined) {
    if (lengthsLimited(relation).length > 0 || (isAngle && [...bend.variables].every(isNormalised))) return;
  }
  let help = `write an inequality that bounds it from ${isConcave(bend) ? 'below' : 'above'}`;
  if (bend.kind === 'cross') help = PRODUCT_HELP;
  else if (bend.kind === 'cardinality') help = CARDINALITY_HELP;
  else help += '; only the length of a real vector may be fixed, as in `norm2(x) == 1`';
  refuse(bend, relation.span, 'is not affine, so an equality on it is not a convex constraint', help);
}

function checkConstraint(constraint: Constraint, isNormalised: Normalised): void {
  const { relation } = constraint;
  switch (relation.operator) {
    case '<=':
    case '>=':
      return checkInequality(relation);
    case '==':
      return checkEquality(constraint, isNormalised);
    case '<<':
    case '>>': {
      const bend = excess(relation).bends.at(0);
      if (bend === undefined) return;
      const help = "use a Schur complement: `X >> x * x'` is `[[X, x], [x', 1]] >> 0`";
      refuse(bend, relation.span, `is not affine, as both sides of \`${relation.operator}\` must be`, help);
    }
  }
}

/** Any polynomial of degree two in normalised variables becomes linear once x x' is lifted to a matrix. */
function checkObjective({ sense, expression, span }: Objective, isNormalised: Normalised): void {
  const { bends } = sense === 'minimize' ? termsOf(expression) : negateTerms(termsOf(expression));
  const loose = ({ variables }: Bend): string[] => [...variables].filter((name) => !isNormalised(name));
  const bend = findObstacle(bends.filter((term) => !term.polynomial || loose(term).length > 0));
  if (bend === undefined) return;

  const other = sense === 'maximize' ? 'minimize' : 'maximize';
  let help = `did you mean \`${other}\`? Otherwise model the alternatives with a binary variable and \`=>\``;
  if (bend.polynomial) {
    help =
      'a non-convex quadratic objective needs real vectors of limited length, as with `norm2(x) == 1`; ' +
      `no constraint makes \`${loose(bend).join('` or `')}\` one`;
  }
  if (bend.kind === 'cross') refuse(bend, span, 'is a product of variables, which is not convex', help);
  const nature =
    bend.kind === 'cardinality' ? 'counts non-zeros' : `is ${isConcave(bend) ? 'concave' : 'convex'}`;
  const problem = `${nature}, so making it ${isConcave(bend) ? 'small' : 'large'} is not a convex problem`;
  refuse(bend, span, problem, help + signAdvice(bend));
}

/** `inDoubt` tells the variables that a statement with a fault might have normalised. */
export function checkConvexity(
  objective: Objective | undefined,
  constraints: readonly Constraint[],
  inDoubt: Normalised,
  diagnostics: Diagnostic[],
): void {
  const normalised = new Set(
    constraints.flatMap(({ indicator, relation }) => (indicator ? [] : lengthsLimited(relation))),
  );
  const isNormalised = (name: string): boolean => normalised.has(name) || inDoubt(name);
  for (const constraint of constraints) {
    limitFaults(diagnostics);
    const count = diagnostics.length;
    attempt(diagnostics, () => checkConstraint(constraint, isNormalised));
    if (diagnostics.length === count) continue;
    // Mending a refused `norm2(x) >= 1` would mend the objective too.
    const lengths = excess(constraint.relation).bends.filter(({ measure }) => measure === 'length');
    for (const name of lengths.flatMap(({ variables }) => [...variables])) normalised.add(name);
  }
  if (objective) attempt(diagnostics, () => checkObjective(objective, isNormalised));
}
