/** One semidefinite matrix of the objective, with its trace and the support that it may use. */
import { type Instance, isSymmetric, type Unknown } from '../flatten/instance.js';
import type { Row } from '../flatten/rows.js';
import { unsupported } from '../pass.js';
import { indexed, isNumber, same } from '../scalar/scalar.js';
import { markersFor } from '../structure/support.js';
import { separate, type Statement } from '../structure/terms.js';
import { type Form, formOf, identityWeight } from '../structure/weights.js';
import { type Goal, unreadableObjective } from './reading.js';

export interface Block {
  readonly main: Unknown;
  readonly marker?: Unknown;
  /** Its part of the goal is ⟨form, X⟩. */
  readonly form: Form;
  /** The rows that say X ⪰ 0. */
  readonly cones: readonly Row[];
  /** The rows that say X ⪯ level × I. */
  readonly ceilings: readonly { readonly row: Row; readonly level: number }[];
}

/** Refuses unless the goal is linear in semidefinite matrices, and in nothing else. */
export function blocksOf(goal: Goal, statements: readonly Statement[], instance: Instance): Block[] {
  const termsIn = ({ declaration }: Unknown): Goal['terms'] =>
    goal.terms.filter(({ entries }) => entries.at(0)?.name === declaration.name);
  const read = [...instance.unknowns.values()].flatMap((main) => {
    const form = main.sizes.length === 2 && formOf(termsIn(main), main.declaration.name, main.sizes[0]);
    return form ? [{ main, form }] : [];
  });
  if (read.flatMap(({ main }) => termsIn(main)).length < goal.terms.length)
    throw unreadableObjective(goal.span);

  return read.map(({ main, form }) => {
    const orders = statements.flatMap((statement) => orderOf(statement, main) ?? []);
    const cones = orders.filter(({ slope, level }) => slope < 0 && level === 0).map(({ row }) => row);
    const { name, span } = main.declaration;
    if (!isSymmetric(main.declaration) || cones.length === 0) {
      throw unsupported({
        span,
        message: `${name} is not declared to be symmetric and positive semidefinite`,
        help: `declare it psd, or symmetric with the constraint \`${name} >> 0\``,
      });
    }
    const { linked, all } = markersFor(main, instance);
    const marker = linked.at(0) ?? (read.length === 1 ? all.at(0) : undefined);
    return {
      main,
      marker,
      form,
      cones,
      ceilings: orders.filter(({ slope, level }) => slope > 0 && level > 0),
    };
  });
}

/** Where the row is `slope × (X − level × I) ⪯ 0`, for the whole of X. */
function orderOf(
  { row, terms }: Statement,
  { declaration, sizes: [size] }: Unknown,
): { row: Row; slope: number; level: number } | undefined {
  const { relation, ranges, guard, indicator } = row;
  if (!terms || relation !== 'semidefinite' || ranges.length !== 2 || !isNumber(guard, 1) || indicator)
    return undefined;
  const { varying, constant } = separate(terms);
  if (varying.length !== 1 || varying[0].ranges.length > 0 || varying[0].entries.length !== 1)
    return undefined;
  const [{ coefficient, entries }] = varying;
  const [{ name, through, positions }] = entries;
  const isWhole = ranges.every(
    ({ index, to }) => isNumber(to, size) && positions.some((at) => same(at, indexed(index))),
  );
  if (name !== declaration.name || through !== 'value' || coefficient.kind !== 'number' || !isWhole)
    return undefined;
  const shift = identityWeight({ size, row: ranges[0].index, column: ranges[1].index, entry: constant });
  return shift === undefined
    ? undefined
    : { row, slope: coefficient.value, level: 0 - shift / coefficient.value };
}
