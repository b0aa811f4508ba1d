/** Declarations to columns, and each instance of each row to constraints in the user's names. */
import { type Affine, trianglePosition, triangleSide } from '../../problem/conic.js';
import type { Instance } from '../flatten/instance.js';
import { describeRow, nameOf, type Row } from '../flatten/rows.js';
import { infeasible } from '../pass.js';
import { FEW_ULPS, one, subtract } from '../scalar/algebra.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { describeWitness } from '../scalar/search.js';
import { semidefiniteFactor, symmetricBlock } from '../scalar/spectral.js';
import type { Assembly } from './assembly.js';
import { type Context, expander, triangleExpander } from './expand.js';
import { type Expansion, isAffine, isConstant } from './expansion.js';
import { requireNonpositive } from './inequality.js';
import { entriesOf, labelOf, type Layout } from './layout.js';
import { Site } from './site.js';
import { sweepDomain } from './sweep.js';
import {
  requireSwitchedEquality,
  requireSwitchedInequality,
  requireSwitchedSemidefinite,
} from './switches.js';

/** The bounds come with the rows of the declarations; only a semidefinite diagonal has one already. */
export function declareColumns({ unknowns }: Instance, assembly: Assembly): void {
  for (const unknown of unknowns.values()) {
    const { base } = unknown.declaration.type;
    for (const [name, positions] of entriesOf(unknown)) {
      const low = base === 'psd' && positions[0] === positions[1] ? 0 : -Infinity;
      assembly.addColumn(
        labelOf(name, positions),
        { low, high: Infinity },
        base === 'integer' || base === 'binary',
      );
    }
  }
}

export function lowerRow(row: Row, instance: Instance, layout: Layout, assembly: Assembly): void {
  const { origin, span, relation, guard } = row;
  if (relation === 'whole') return;
  const ranges = relation === 'semidefinite' ? row.ranges.slice(0, -2) : row.ranges;
  const { cells, run } = sweepDomain(ranges, guard);
  const write = instanceWriter(row, { layout, cells, span });
  const heading = { span, lazy: 'lazy' in origin && origin.lazy, subject: describeRow(row) };
  const [name, filled] = [nameOf(row, instance.model), [...cells.values()]];
  run(() => {
    const positions = filled.map(({ low }) => low);
    const place = (): string =>
      describeWitness(new Map(ranges.map(({ index }, at) => [index, positions[at]])));
    write(new Site(assembly, heading, labelOf(name, positions), place));
  });
}

function instanceWriter(row: Row, context: Context): (site: Site) => void {
  const { relation, indicator, requirement, ranges } = row;
  const off =
    indicator && expander(indicator.value ? subtract(one, indicator.entry) : indicator.entry, context);
  if (relation === 'semidefinite') {
    const [down, across] = ranges.slice(-2);
    const triangle = triangleExpander(row.excess, [down.index, across.index], down.to, context, -1);
    return (site) => requireSemidefinite(triangle(site), site, off?.());
  }
  const excess = expander(row.excess, context);
  if (requirement) return (site) => declareBound(excess(), site);
  if (relation === 'zero') return (site) => requireZero(excess(site), site, off?.());
  if (off) return (site) => requireSwitchedInequality(excess(site), off(), site);
  return (site) => requireNonpositive(excess(site), site);
}

/** The excess is a column less its upper bound, or the reverse. */
function declareBound({ columns: [column], values: [sign], constant }: Affine, site: Site): void {
  const { declared, known, integers, names } = site.assembly;
  if (constant === -Infinity) return;
  const limit = integers.has(column) ? Math.floor(-constant + FEW_ULPS * Math.abs(constant)) : -constant;
  for (const { lower, upper } of [declared, known]) {
    if (sign > 0) upper[column] = Math.min(upper[column], limit + 0);
    else lower[column] = Math.max(lower[column], 0 - limit);
    const [low, high] = [lower[column], upper[column]];
    if (constant < Infinity && low - high <= FEW_ULPS * Math.abs(low)) lower[column] = Math.min(low, high);
    else throw infeasible(`the type and the bounds of ${names[column]} leave it no value`);
  }
}

function requireZero(excess: Expansion, site: Site, off?: Affine): void {
  if (!isAffine(excess)) {
    throw site.refusal(
      'not-convex-quadratic',
      'is not convex: it fixes the value of something that is not affine',
      'write `<=`; a fixed length is allowed only where the objective is a quadratic form in that one vector',
    );
  }
  if (off) requireSwitchedEquality(excess, off, site);
  else site.requireLinear('zero', excess);
}

function requireSemidefinite(triangle: readonly Expansion[], site: Site, off?: Affine): void {
  if (triangle.length === 0) return;
  if (off) requireSwitchedSemidefinite(triangle, off, site);
  else if (triangle.length === 1) site.requireLinear('nonnegative', triangle[0]);
  else if (!triangle.every(isConstant)) site.require('semidefinite', triangle);
  else {
    const members = Array.from({ length: triangleSide(triangle.length) }, (_, i) => i);
    const matrix = symmetricBlock(members, (i, j) => triangle[trianglePosition(i, j)].constant);
    if (!semidefiniteFactor(matrix, TOLERANCE)) throw site.impossible();
  }
}
