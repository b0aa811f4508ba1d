/**
 * An exact pass: the model is shown to be
 *
 *     maximise scale × λmax(Σ_S) + offset over the supports S of at most k features.
 *
 * Some rows must force that structure on every feature, so that no point of the model does better. Every other
 * row must hold at every candidate, so that the best candidate is a point of the model. Nothing else is allowed.
 */
import { startOf } from '../bind/data.js';
import { isTrueOfData } from '../flatten/data-rows.js';
import type { Instance } from '../flatten/instance.js';
import { type Pass, type Recognition, unsupported } from '../pass.js';
import { valueOf } from '../scalar/evaluate.js';
import { absolute } from '../scalar/interval.js';
import { symmetricTable } from '../scalar/table.js';
import { negated, separate, statementOf, termsOf } from '../structure/terms.js';
import { eigenvalueForm } from './eigenvalue-form.js';
import { unreadableObjective } from './reading.js';
import { semidefiniteForm } from './semidefinite-form.js';

export const recognise: Pass<Recognition> = { name: 'recognise', effect: 'exact', apply };

function apply(instance: Instance): Recognition {
  const { model, data, objective } = instance;
  const statements = instance.rows.filter((row) => !isTrueOfData(row)).map(statementOf);
  if (!model.objective || !objective) {
    const help = 'add one, such as `maximize quad(x, Sigma)`';
    throw unsupported({ span: startOf(model), message: 'the model has no objective', help });
  }
  if (model.rounding) {
    const message = 'a model with `round` is solved as it is written';
    const help = 'to solve sparse PCA exactly, make the variable binary and remove this line';
    throw unsupported({ span: model.rounding.span, message, help });
  }

  const { span, sense } = model.objective;
  const written = termsOf(objective);
  if (!written) throw unreadableObjective(span);
  const { varying, constant } = separate(sense === 'maximize' ? written : negated(written));
  const hasMatrix = varying.some(({ entries }) => entries.some(({ positions }) => positions.length === 2));
  const reading = (hasMatrix ? semidefiniteForm : eigenvalueForm)(
    { span, terms: varying },
    statements,
    instance,
  );

  const { matrix, scale, budgets, candidates, subject } = reading;
  const offset = valueOf(constant) + reading.offset + 0;
  if (!(scale > 0 && Number.isFinite(scale) && Number.isFinite(offset))) {
    const message = "the objective's constants are too large or too small to compute with";
    throw unsupported({ span, message, help: 'scale them toward 1' });
  }
  const { size } = matrix;
  const cardinality = candidates.count.high;
  const everywhere = { low: 1, high: size };
  const largest = absolute(symmetricTable(matrix).over(everywhere, everywhere)).high;
  // No eigenvalue on k features exceeds k times the largest entry.
  if (!Number.isFinite(cardinality * largest * scale + Math.abs(offset))) {
    const message = 'with this data the objective may be too large for double precision';
    throw unsupported({ span, message, help: 'scale the data or the objective down' });
  }
  const budget = Math.min(...budgets.map(({ high }) => high));
  const [dimension] = subject.declaration.type.sizes;
  return {
    kind: 'recognised',
    summary: `${reading.summary}: the largest eigenvalue on at most ${cardinality} of ${size} features`,
    notes:
      budget > size && budget < Infinity
        ? [`the budget of ${budget} is above the ${size} features, so there is no limit on the support`]
        : [],
    problem: { kind: 'sparse-eigenvalue', matrix, cardinality, scale, offset },
    featureNames: dimension.kind === 'name' ? data.labels.get(dimension.name) : undefined,
    mayImprove: reading.mayImprove,
    back: reading.back,
  };
}
