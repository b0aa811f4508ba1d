/**
 * An exact pass: the model is shown to be
 *
 *     maximise scale × λmax(Σ_S) + offset over the allowed supports S of at most k features,
 *
 * or the same for several components. Some rows must force that structure on every feature, so that no point of the
 * model does better. Every other row must be on the binaries alone, and so say which supports are allowed, or hold at
 * every candidate, so that the best candidate is a point of the model. Nothing else is allowed.
 */
import { isTrueOfData } from '../flatten/data-rows.js';
import { hasSymmetricType, type Instance, namesOf } from '../flatten/instance.js';
import { splitUp } from '../flatten/split.js';
import { type Pass, type Recognition, unsupported } from '../pass.js';
import { zero } from '../scalar/algebra.js';
import { variablesIn } from '../scalar/scalar.js';
import { type Statement, statementOf } from '../structure/terms.js';
import { blocksOf } from './block.js';
import { disjointForm } from './disjoint-form.js';
import { eigenvalueForm } from './eigenvalue-form.js';
import { type Goal, goalOf, type Reading, requireComputable } from './reading.js';
import { semidefiniteForm } from './semidefinite-form.js';

/** `nonnegative` names the matrices that stand for x x' with x >= 0. Every proof holds for that smaller set too. */
export function recognise(nonnegative: readonly string[] = []): Pass<Recognition> {
  return { name: 'recognise', effect: 'exact', apply: (instance) => apply(instance, nonnegative) };
}

function apply(whole: Instance, nonnegative: readonly string[]): Recognition {
  const used = variablesIn(whole.objective ?? zero).flatMap((name) => whole.unknowns.get(name) ?? []);
  const { instance, joined } = splitUp(
    whole,
    used.filter(({ declaration }) => hasSymmetricType(declaration)),
  );
  const { model } = instance;
  const statements = instance.rows.filter((row) => !isTrueOfData(row)).map(statementOf);
  if (model.rounding) {
    const message = 'a model with `round` is solved as it is written';
    const help = 'to solve sparse PCA exactly, make the variable binary and remove this line';
    throw unsupported({ span: model.rounding.span, message, help });
  }

  const goal = goalOf(instance);
  const reading = read(goal, statements, instance);
  const { matrix, scale, cardinalities, supports, side, subjects } = reading;
  if (nonnegative.length > 0 && nonnegative.length < subjects.length) {
    const message = 'only some of the components are non-negative';
    throw unsupported({ span: goal.span, message, help: 'ask it of all of them' });
  }
  const offset = goal.constant + reading.offset + 0;
  const cardinality = cardinalities.reduce((sum, count) => sum + count);
  requireComputable({ matrix, cardinality, scale, offset }, goal.span);

  const shared = {
    matrix,
    scale,
    offset,
    ...(side && { side }),
    ...(nonnegative.length > 0 && { nonnegative: true }),
  };
  const budget = Math.min(...reading.budgets.map(({ high }) => high));
  const unlimited = `the budget of ${budget} is above the ${matrix.size} features, so there is no limit on the support`;
  return {
    kind: 'recognised',
    summary: `${reading.summary}: ${describe(reading, nonnegative.length > 0)}`,
    notes: [...(budget > matrix.size && budget < Infinity ? [unlimited] : []), ...reading.notes],
    problem: supports
      ? { kind: 'joint', supports, cardinalities, ...shared }
      : { kind: 'sparse-eigenvalue', cardinality, ...shared },
    featureNames: namesOf(subjects[0], instance),
    mayImprove: reading.mayImprove,
    back: (components) => joined(reading.back(components)),
  };
}

function read(goal: Goal, statements: readonly Statement[], instance: Instance): Reading {
  const hasMatrix = goal.terms.some(({ entries }) => entries.some(({ positions }) => positions.length === 2));
  if (!hasMatrix) return eigenvalueForm(goal, statements, instance);
  const blocks = blocksOf(goal, statements, instance);
  return blocks.length === 1
    ? semidefiniteForm(blocks[0], goal, statements, instance)
    : disjointForm(blocks, goal, statements, instance);
}

function describe({ matrix, cardinalities, supports, side }: Reading, isNonnegative: boolean): string {
  const sizes = supports === 'disjoint' ? cardinalities.join(' + ') : cardinalities[0];
  const kind = isNonnegative ? 'non-negative component' : 'component';
  const single = isNonnegative ? `the best ${kind}` : 'the largest eigenvalue';
  const sought = supports ? `the best ${cardinalities.length} ${kind}s` : single;
  const count = side?.rows.length;
  const rows = count ? `, under ${count} linear ${count === 1 ? 'row' : 'rows'} on the binaries` : '';
  return `${sought} on at most ${sizes} of ${matrix.size} features${rows}`;
}
