/**
 * An exact pass: the model is shown to be
 *
 *     maximise scale × λmax(Σ_S) + offset over the supports S of at most k features.
 *
 * Some rows must force that structure on every feature, so that no point of the model does better. Every other
 * row must hold at every candidate, so that the best candidate is a point of the model. Nothing else is allowed.
 */
import { isTrueOfData } from '../flatten/data-rows.js';
import { type Instance, namesOf } from '../flatten/instance.js';
import { type Pass, type Recognition, unsupported } from '../pass.js';
import { statementOf } from '../structure/terms.js';
import { eigenvalueForm } from './eigenvalue-form.js';
import { goalOf, requireComputable } from './reading.js';
import { semidefiniteForm } from './semidefinite-form.js';

export const recognise: Pass<Recognition> = { name: 'recognise', effect: 'exact', apply };

function apply(instance: Instance): Recognition {
  const { model } = instance;
  const statements = instance.rows.filter((row) => !isTrueOfData(row)).map(statementOf);
  if (model.rounding) {
    const message = 'a model with `round` is solved as it is written';
    const help = 'to solve sparse PCA exactly, make the variable binary and remove this line';
    throw unsupported({ span: model.rounding.span, message, help });
  }

  const goal = goalOf(instance);
  const hasMatrix = goal.terms.some(({ entries }) => entries.some(({ positions }) => positions.length === 2));
  const reading = (hasMatrix ? semidefiniteForm : eigenvalueForm)(goal, statements, instance);

  const { matrix, scale, budgets, candidates, subject } = reading;
  const { size } = matrix;
  const [cardinality, offset] = [candidates.count.high, goal.constant + reading.offset + 0];
  const problem = { kind: 'sparse-eigenvalue', matrix, cardinality, scale, offset } as const;
  requireComputable(problem, goal.span);
  const budget = Math.min(...budgets.map(({ high }) => high));
  return {
    kind: 'recognised',
    summary: `${reading.summary}: the largest eigenvalue on at most ${cardinality} of ${size} features`,
    notes:
      budget > size && budget < Infinity
        ? [`the budget of ${budget} is above the ${size} features, so there is no limit on the support`]
        : [],
    problem,
    featureNames: namesOf(subject, instance),
    mayImprove: reading.mayImprove,
    back: reading.back,
  };
}
