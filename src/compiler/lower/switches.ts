/**
 * Indicators and `card`. A relation g <= 0 that a binary switches off becomes g <= M × off, where `off` is 1 if the
 * relation need not hold and M is the most that g can be within the known bounds. No constant is ever guessed.
 */
import { type Affine, columnOf, constantOf } from '../../problem/conic.js';
import { ZERO_TO_ONE } from '../scalar/interval.js';
import { shifted } from './atoms.js';
import { type Expansion, isAffine, Sum, type Term, times, withTerms } from './expansion.js';
import { magnitude, requireNonpositive } from './inequality.js';
import { affineRange, ceilingOf } from './range.js';
import type { Site } from './site.js';

/** The operand is 0 unless the marker is 1. */
export function requireMarked(operand: Expansion, marker: Affine, site: Site): void {
  site.assembly.atStage('switches', () => {
    const affine = magnitude(operand, site);
    const [above, below] = ([1, -1] as const).map((sign) => ceilingOf(operand, sign, site, '`card`'));
    if (!isAffine(operand)) return site.requireBelow(affine, multiple(marker, Math.max(above, below)));
    if (above > 0) site.requireBelow(affine, multiple(marker, above));
    if (below > 0) site.requireBelow(affine, multiple(marker, below), -1);
    pin(operand, marker, site);
  });
}

export function requireSwitchedInequality(excess: Expansion, off: Affine, site: Site): void {
  site.assembly.atStage('switches', () => requireNonpositive(withoutDomains(excess, off, site), site, off));
}

export function requireSwitchedEquality(excess: Expansion, off: Affine, site: Site): void {
  site.assembly.atStage('switches', () => {
    for (const sign of [1, -1]) requireNonpositive(times(excess, sign), site, off);
    pin(excess, off, site);
  });
}

/** A + M × off × I ⪰ 0, with M at least λmax(−A). */
export function requireSwitchedSemidefinite(triangle: readonly Expansion[], off: Affine, site: Site): void {
  site.assembly.atStage('switches', () => {
    const negated = triangle.map((entry) => times(entry, -1));
    const largest = withTerms(constantOf(0), [{ kind: 'lambda_max', weight: 1, operands: negated }]);
    site.require('semidefinite', shifted(triangle, multiple(off, ceilingOf(largest, 1, site, '`=>`'))));
  });
}

function multiple(off: Affine, ceiling: number): Affine {
  return new Sum().addAffine(off, Math.max(ceiling, 0)).finish();
}

/** A column that is switched to a value gets exactly that value in the answer. */
function pin({ columns, values, constant }: Affine, off: Affine, { assembly }: Site): void {
  if (columns.length !== 1 || !Number.isFinite(constant)) return;
  const { low, high } = affineRange(columnOf(columns[0]), assembly.known);
  const reach = Math.max(1, -low, high);
  assembly.pins.push({ off, column: columns[0], value: -constant / values[0] + 0, reach });
}

/** `sqrt` keeps its operand at 0 or above, and `sparse_eig` its support from being empty. These are switched too. */
function withoutDomains(expansion: Expansion, off: Affine, site: Site): Expansion {
  const release = (term: Term): Term => {
    const operands = term.operands.map((operand) => {
      if (term.kind === 'sparse_eig') return follower(operand, off, site);
      const inner = withoutDomains(operand, off, site);
      if (term.kind !== 'sqrt') return inner;
      return new Sum()
        .add(inner)
        .addAffine(multiple(off, ceilingOf(inner, -1, site, '`=>`')))
        .finish();
    });
    return { ...term, operands };
  };
  return withTerms(expansion, expansion.terms.map(release));
}

/** A new binary that equals the marker unless `off` is 1. */
function follower(marker: Affine, off: Affine, site: Site): Expansion {
  const copy = columnOf(site.addColumn('marker', ZERO_TO_ONE, true));
  site.requireNorm([new Sum().addAffine(copy).addAffine(marker, -1).finish()], off);
  return withTerms(copy);
}
