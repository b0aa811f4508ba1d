/** Finds the vectors to lift, and proves that nothing binds them but their lengths, signs, supports and subspaces. */
import type { Expression, Variable } from '../../dsl/syntax.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { describeRow, type Row, variablesOf } from '../flatten/rows.js';
import { type Split, splitUp } from '../flatten/split.js';
import { expressionsOf, mentions } from '../mentions.js';
import { unsupported } from '../pass.js';
import { equal, zero } from '../scalar/algebra.js';
import { same, variablesIn } from '../scalar/scalar.js';
import { isProved } from '../scalar/search.js';
import { binaryRowsOf, columnsHeldBack } from '../structure/binary-rows.js';
import { readSharing } from '../structure/disjoint.js';
import { lengthsOn } from '../structure/length.js';
import { switchesOf } from '../structure/side.js';
import { beyondLimits, markersFor, readSupport, refuseExtraRows } from '../structure/support.js';
import { type Support, unaccounted } from '../structure/support.js';
import { separate, type Statement, statementOf, type Term } from '../structure/terms.js';
import { type Quadratic, quadraticIn } from './quadratic.js';
import { type Restrictions, restrictionsOn } from './restrictions.js';

export interface Vector extends Support {
  readonly unknown: Unknown;
  /** The user's own z, if the vector is linked to one. */
  readonly marker?: Unknown;
  readonly zeros: Restrictions['zeros'];
  readonly equations: Restrictions['equations'];
  /** Set where the model may want z to be 1 at a loading that is fixed at 0, so that z cannot be fixed with it. */
  readonly needsOwnMarker: boolean;
}

type Unrestricted = Omit<Vector, 'zeros' | 'equations' | 'needsOwnMarker'>;

export interface NaturalForm {
  /** Real vectors, and real matrices whose columns are the vectors. */
  readonly variables: readonly Variable[];
  readonly vectors: readonly Vector[];
  readonly quadratic: Quadratic;
  /** Whether the objective is x'Ay. If not, it is a sum of one quadratic form in each vector. */
  readonly isBilinear: boolean;
  /** The statements that mention the variables. */
  readonly replaced: ReadonlySet<Row['origin']>;
  readonly split: Split;
}

export function naturalFormOf(instance: Instance): NaturalForm | undefined {
  const multiplied = [...instance.unknowns.values()].filter(
    ({ declaration, sizes, members }) =>
      declaration.type.base === 'real' &&
      sizes.length > 0 &&
      !members &&
      quadraticIn([declaration], instance),
  );
  if (multiplied.length === 0) return undefined;
  const split = splitUp(instance, multiplied);
  const statements = split.instance.rows.map(statementOf);
  const vectorsOf = ({ name }: Variable): Unknown[] =>
    [...split.instance.unknowns.values()].filter(
      (unknown) => (unknown.part?.whole ?? unknown).declaration.name === name,
    );
  const withLengths = (isWanted: (low: number) => boolean): Variable[] =>
    multiplied
      .map(({ declaration }) => declaration)
      .filter((variable) =>
        vectorsOf(variable).every(
          (vector) =>
            vector.sizes.length === 1 && lengthsOn(vector, statements).some(({ low }) => isWanted(low)),
        ),
      );

  // A vector whose length is only capped may be convex as it stands, so it is lifted with others only if it must be.
  const [fixed, limited] = [withLengths((low) => low > 0), withLengths(() => true)];
  for (const variables of [fixed, limited, ...limited.map((variable) => [variable])]) {
    const quadratic = quadraticIn(variables, instance, split.formula);
    const unknowns = variables.flatMap(vectorsOf);
    const pattern = quadratic && patternOf(quadratic.products, unknowns);
    if (!quadratic || !pattern) continue;
    const replaced = replacedBy(variables, instance);
    const vectors = readVectors(unknowns, replaced, statements, split.instance);
    return { variables, vectors, quadratic, isBilinear: pattern === 'bilinear', replaced, split };
  }
  return undefined;
}

function patternOf(
  products: readonly Term[],
  vectors: readonly Unknown[],
): 'separate' | 'bilinear' | undefined {
  const names = vectors.map(({ declaration }) => declaration.name);
  const pairs = products.map(({ entries }) => entries.map(({ name }) => name));
  const used = new Set(pairs.flat());
  if (used.size !== names.length || !names.every((name) => used.has(name))) return undefined;
  if (pairs.every(([left, right]) => left === right)) return 'separate';
  const isPair = vectors.length === 2 && vectors.every(({ part }) => !part);
  return isPair && pairs.every(([left, right]) => left !== right) ? 'bilinear' : undefined;
}

function replacedBy(variables: readonly Variable[], { model }: Instance): Set<Row['origin']> {
  const usedIn = (expressions: readonly Expression[]): Variable | undefined => {
    const mentioned = mentions(model, expressions);
    return variables.find((variable) => mentioned.has(variable));
  };
  const { rounding } = model;
  const rounded =
    rounding && (variables.find(({ name }) => name === rounding.variable) ?? usedIn(rounding.arguments));
  if (rounding && rounded) {
    const message = `${rounded.name} cannot be rounded, since the objective is quadratic in it`;
    throw unsupported({ span: rounding.span, message, help: 'remove this line' });
  }
  return new Set([
    ...variables,
    ...model.constraints.filter((constraint) => usedIn(expressionsOf(constraint))),
  ]);
}

function readVectors(
  unknowns: readonly Unknown[],
  replaced: NaturalForm['replaced'],
  statements: readonly Statement[],
  instance: Instance,
): Vector[] {
  const vectors = unknowns.map((unknown) => {
    const marker = markersFor(unknown, instance).linked.at(0);
    return { ...readSupport(unknown, marker, statements, instance), unknown, marker };
  });
  const own = statements.filter(({ row }) => replaced.has(row.origin));
  const open = unaccounted(
    beyondLimits(own, vectors),
    vectors.map(({ candidates }) => candidates),
  );
  const angles = open.filter((statement) => saysOrthogonal(statement, vectors));
  const restrictions = vectors.map(({ unknown, candidates }) =>
    restrictionsOn(unknown, candidates, open, instance),
  );
  const settled = new Set([...angles, ...restrictions.flatMap((each) => each.settled)]);
  refuseExtraRows(open.filter((statement) => !settled.has(statement)));
  if (angles.length > 0) requireDisjoint(angles[0].row, vectors, statements, instance);
  const kept = statements.filter(({ row }) => !replaced.has(row.origin));
  return vectors.map((vector, at) => {
    const { zeros, equations } = restrictions[at];
    const features = new Set(zeros.flatMap((each) => each.features));
    const isShared = vectors.some((other) => other !== vector && other.marker === vector.marker);
    const needsOwnMarker =
      vector.marker !== undefined &&
      features.size > 0 &&
      (isShared || !canUnmark(features, vector, kept, instance));
    return { ...vector, zeros, equations, needsOwnMarker };
  });
}

/** Whether any z can be cleared at these features, with no row broken and the objective unchanged. */
function canUnmark(
  features: ReadonlySet<number>,
  { marker, budgets, candidates: { count, size } }: Unrestricted,
  kept: readonly Statement[],
  instance: Instance,
): boolean {
  if (!marker) return true;
  const { name } = marker.declaration;
  if (variablesIn(instance.objective ?? zero).includes(name)) return false;
  const own = kept.filter(
    ({ row }) => variablesOf(row).includes(name) && !budgets.some((limit) => limit.row === row),
  );
  const { rows, rest } = binaryRowsOf(own, [marker, ...switchesOf(marker, instance)], instance);
  // A lower limit on the count is met by marking other features, which any further row might forbid.
  if (count.low > 0 && (rows.length > 0 || count.low > size - features.size)) return false;
  return (
    rest.length === 0 && !rows.some((row) => columnsHeldBack(row, -1).some((column) => features.has(column)))
  );
}

/** Whether each term multiplies two different vectors at one feature, and so vanishes where the supports are disjoint. */
function saysOrthogonal({ row, terms }: Statement, vectors: readonly Unrestricted[]): boolean {
  if (!terms || row.relation === 'semidefinite') return false;
  const { varying, constant } = separate(terms);
  const isCross = ({ entries }: Term): boolean =>
    entries.length === 2 &&
    entries.every(({ name }) => vectors.some(({ candidates }) => candidates.main === name)) &&
    entries[0].name !== entries[1].name &&
    same(entries[0].positions[0], entries[1].positions[0]);
  return varying.length > 0 && varying.every(isCross) && isProved(row.ranges, equal(constant, zero));
}

function requireDisjoint(
  angle: Row,
  vectors: readonly Unrestricted[],
  statements: readonly Statement[],
  instance: Instance,
): void {
  const { size } = vectors[0].candidates;
  const markers = [...new Set(vectors.flatMap(({ marker }) => (marker?.sizes[0] === size ? [marker] : [])))];
  if (markers.length === vectors.length && readSharing(statements, markers, instance).areDisjoint) return;
  throw unsupported({
    span: angle.span,
    message: `${describeRow(angle)} makes the components orthogonal, which is not convex unless their supports are disjoint`,
    help: 'start from variants/disjoint-support.spca, or for one shared support from variants/common-support.spca',
  });
}
