/**
 * Convex expansions to cones. A convex term with a positive weight gives way to a column that is at least the term,
 * and a concave one with a negative weight to a column that is at most the term. The column can always take the
 * term's own value, and any other value only hurts, so the rewrite is exact. The weights are numbers by now: this
 * is where convexity that depends on the data is decided.
 */
import { type Affine, columnOf, constantOf, scaled } from '../../problem/conic.js';
import { atoms } from './atoms.js';
import { type AtomTerm, type Expansion, isAffine, isQuadratic, Sum, times, withTerms } from './expansion.js';
import { completeSquares, quadraticTrace } from './quadratic.js';
import { affineRange, ceilingOf, squaresRange, termRange } from './range.js';
import { requireRotated } from './rotated.js';
import type { Site } from './site.js';

const SIGN_HELP = 'give its coefficient the other sign, or model the alternatives with a binary and `=>`';

/** excess <= 0; or, given the switch `off` of an indicator, only where that is 0. */
export function requireNonpositive(excess: Expansion, site: Site, off?: Affine): void {
  if (excess.constant === -Infinity) return;
  if (excess.constant === Infinity) return site.requireBelow(constantOf(1), off ?? constantOf(0));
  const plain = withAffineSquares(excess, site);
  const convex = completeSquares(plain, site);
  if (!convex) return requireRotated(plain, site, off);

  const { squares } = convex;
  let { rest } = convex;
  if (off) {
    const ceiling = ceilingOf(excess, 1, site, '`=>`');
    if (ceiling <= 0 && isAffine(excess)) return;
    rest = new Sum().add(rest).addAffine(off, -Math.max(ceiling, 0)).finish(site);
  }
  if (squares.length === 0 && boundDirectly(rest, site)) return;
  const room = scaled(withColumns(rest, site), -1);
  if (squares.length === 0) site.requireLinear('nonnegative', room);
  else if (room.columns.length > 0) site.requireSquares(squares, room, constantOf(1));
  else site.requireNorm(squares, constantOf(Math.sign(room.constant) * Math.sqrt(Math.abs(room.constant))));
}

/** An affine function that is at least the convex expansion, and can equal it. */
export function majorant(expansion: Expansion, site: Site): Affine {
  const convex = completeSquares(withAffineSquares(expansion, site), site);
  if (!convex) throw indefinite(site);
  const { squares, rest } = convex;
  const affine = withColumns(rest, site);
  if (squares.length === 0) return affine;
  const range = squaresRange(squares.map((row) => affineRange(row, site.assembly.known)));
  const column = site.addColumn('squares', range);
  site.requireSquares(squares, columnOf(column), constantOf(1));
  return new Sum().addAffine(affine).addColumn(column, 1).finish();
}

/** An affine function whose magnitude is at least that of the expansion, and can equal it. */
export function magnitude(expansion: Expansion, site: Site): Affine {
  if (isAffine(expansion)) return expansion;
  const atom = expansion.terms.find((term) => !isQuadratic(term));
  const bend =
    atom && !isQuadratic(atom) ? atom.weight * atoms[atom.kind].curvature : quadraticTrace(expansion);
  const above = majorant(times(expansion, bend < 0 ? -1 : 1), site);
  if (affineRange(above, site.assembly.known).low >= 0) return above;
  throw site.notConvex(
    'it takes the size of a term that is not affine and may have either sign',
    'to count only its positive part, write `max(..., 0)` around it, or declare bounds that fix its sign',
  );
}

export function indefinite(site: Site): Error {
  return site.refusal(
    'not-convex-quadratic',
    'is not convex with this data: its quadratic part bends the wrong way in some direction',
    'minimize a quadratic form, or bound it from above, only with a positive semidefinite matrix ' +
      '(one that was singular before it was rounded may need `+ 1e-9 * eye(n)`); ' +
      'to maximize one, limit the length of its vector, as in `norm2(x) == 1`, and give it no other term in the objective',
  );
}

function withAffineSquares(expansion: Expansion, site: Site): Expansion {
  if (isAffine(expansion)) return expansion;
  const terms = expansion.terms.map((term) => {
    if (term.kind !== 'square' || isAffine(term.operands[0])) return term;
    if (term.weight < 0) throw site.notConvex('`square` has a coefficient of the wrong sign', SIGN_HELP);
    return { ...term, operands: [withTerms(magnitude(term.operands[0], site))] };
  });
  return withTerms(expansion, terms);
}

/** w f + affine <= 0 needs no new column: it bounds f by −affine / w. */
function boundDirectly(excess: Expansion, site: Site): boolean {
  const [term] = excess.terms;
  if (excess.terms.length !== 1 || isQuadratic(term)) return false;
  const { asAffine, accepts, bound } = atoms[term.kind];
  const limit = scaled(excess, -1 / term.weight);
  if (asAffine?.(term, site) || accepts?.(term, limit, site) === false) return false;
  requireCurvature(term, site);
  bound(term, limit, site);
  return true;
}

/** The expansion, which has no quadratic terms left, with an affine stand-in for each of the others. */
function withColumns(expansion: Expansion, site: Site): Affine {
  if (isAffine(expansion)) return expansion;
  const sum = new Sum().addAffine(expansion);
  for (const term of expansion.terms) {
    if (isQuadratic(term)) throw new Error('a quadratic term was left behind');
    const exact = atoms[term.kind].asAffine?.(term, site);
    if (exact) sum.addAffine(exact, term.weight);
    else sum.addColumn(columnFor(term, site), term.weight);
  }
  return sum.finish();
}

function columnFor(term: AtomTerm, site: Site): number {
  requireCurvature(term, site);
  const { shared, known } = site.assembly;
  const key = keyOf(term, site);
  const met = key === undefined ? undefined : shared.get(key);
  if (met !== undefined) return met;
  const { bound, isInteger } = atoms[term.kind];
  const column = site.addColumn(term.kind, termRange(term, known), isInteger);
  bound(term, columnOf(column), site);
  if (key !== undefined) shared.set(key, column);
  return column;
}

/** Equal for the same function of the same affine operand. Lazy rows share only among themselves. */
function keyOf({ kind, operands, spectrum }: AtomTerm, { heading }: Site): string | undefined {
  if (operands.length !== 1 || !isAffine(operands[0]) || spectrum) return undefined;
  const [{ columns, values, constant }] = operands;
  return `${kind} ${heading.lazy} ${columns.join()} ${values.join()} ${constant}`;
}

function requireCurvature({ kind, weight }: AtomTerm, site: Site): void {
  const { curvature, label } = atoms[kind];
  if (weight * curvature < 0) throw site.notConvex(`${label} has a coefficient of the wrong sign`, SIGN_HELP);
}
