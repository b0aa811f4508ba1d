/** The `round` statement with its data: how many features to keep, and the matrix whose eigenvalue they are worth. */
import { ModelError, textOf } from '../dsl/diagnostic.js';
import type { Expression, Span } from '../dsl/syntax.js';
import { parametersOf } from './bind/data.js';
import type { Relaxed, Rounding } from './contract.js';
import { scalarOf, tensorOf } from './flatten/expression.js';
import { type Instance, isSymmetric, namesOf } from './flatten/instance.js';
import { describeRow, variablesOf, violationOf } from './flatten/rows.js';
import { settle, settledValue } from './flatten/settle.js';
import { digest } from './flatten/tensor.js';
import { tableAt } from './flatten/values.js';
import { valueOf } from './scalar/evaluate.js';
import { TOLERANCE } from './scalar/magnitude.js';
import { symmetricBlock } from './scalar/spectral.js';
import { type Point, vectorTable } from './scalar/table.js';
import { lengthsOn } from './structure/length.js';
import { positiveMultipleOf } from './structure/matrix.js';
import { negated, separate, statementOf, termsOf } from './structure/terms.js';
import { formOf } from './structure/weights.js';

type Worth = Pick<Rounding, 'matrix' | 'scale' | 'offset'>;

/** `solved` is the problem that was recognised, or else the model that is lowered: the source or its lift. */
export function roundingOf(source: Instance, solved: Worth | Instance): Rounding | undefined {
  const { rounding } = source.model;
  const vector = rounding && source.unknowns.get(rounding.variable);
  if (!rounding || !vector) return undefined;
  const { span, method, variable, arguments: operands } = rounding;
  const [size] = vector.sizes;
  const count = Math.min(countOf(operands[operands.length - 1], source), size);
  if (method === 'gaussian') requireMoments(operands[0], variable, size, source);
  const { matrix, scale, offset } =
    'matrix' in solved ? solved : (fromObjective(solved, size) ?? fromParameter(source, size, span));
  return {
    method,
    count,
    matrix,
    scale,
    offset,
    featureNames: namesOf(vector, source),
    violated: (support) => {
      const marks = new Float64Array(size);
      for (const feature of support) marks[feature] = 1;
      const point = new Map([[variable, vectorTable(marks)]]);
      const broken = source.rows
        .filter((row) => variablesOf(row).every((name) => name === variable))
        .find((row) => violationOf(row, point, TOLERANCE) !== undefined);
      return broken && describeRow(broken);
    },
  };
}

export function relaxedAt({ model: { rounding }, scope }: Instance, point: Point): Relaxed {
  const vector = rounding && point.get(rounding.variable);
  if (!rounding || !vector) throw new Error('the model has no `round` statement');
  const scores = new Float64Array(vector.rows).map((_, feature) => vector.at(feature + 1, 1));
  if (rounding.method === 'top') return { scores };
  const features = Array.from(scores, (_, feature) => feature + 1);
  const { at } = tableAt(tensorOf(rounding.arguments[0], scope), point);
  return { scores, moments: symmetricBlock(features, at).map((row) => Array.from(row)) };
}

function fail(span: Span, message: string, help: string): never {
  throw new ModelError([{ code: 'bad-rounding', span, message, help }]);
}

function countOf(expression: Expression, { scope }: Instance): number {
  const count = settledValue(scalarOf(expression, scope));
  if (Number.isInteger(count) && count >= 1) return count;
  const message = `${textOf(expression.span)} must be a positive integer, but it is ${count}`;
  return fail(
    expression.span,
    message,
    'it is the number of features that `round` keeps, so make it 1 or more',
  );
}

function requireMoments(matrix: Expression, variable: string, size: number, { scope }: Instance): void {
  const tensor = tensorOf(matrix, scope);
  // Settling the digest checks every subscript now, before the solve.
  settle(digest(tensor));
  const [rows, columns] = [tensor.rows, tensor.columns].map(settledValue);
  if (rows === size && columns === size) return;
  const message = `\`${textOf(matrix.span)}\` is ${rows} x ${columns}, but ${variable} has ${size} entries`;
  fail(matrix.span, message, `sample from the matrix that stands for ${variable} * ${variable}'`);
}

/** An objective ⟨W, X⟩ + b is worth c λ + b at X = c x x', where c is the trace that the model allows, or else 1. */
function fromObjective({ model, objective, unknowns, rows }: Instance, size: number): Worth | undefined {
  const written = objective && termsOf(objective);
  if (!model.objective || !written) return undefined;
  const { varying, constant } = separate(model.objective.sense === 'maximize' ? written : negated(written));
  const main = unknowns.get(varying.at(0)?.entries.at(0)?.name ?? '');
  if (!main || !isSymmetric(main.declaration) || main.sizes[0] !== size) return undefined;
  const form = formOf(varying, main.declaration.name, size);
  if (!form) return undefined;
  const { matrix, factor } = positiveMultipleOf(form, model.objective.span);
  const trace = Math.min(...lengthsOn(main, rows.map(statementOf)).map(({ high }) => high));
  const scale = factor * (trace > 0 && trace < Infinity ? trace : 1);
  return { matrix, scale, offset: valueOf(constant) + 0 };
}

function fromParameter({ model, data }: Instance, size: number, span: Span): Worth {
  const found = parametersOf(model).flatMap(({ name, type: { base } }) => {
    const value = data.values.get(name);
    const matrix = typeof value === 'object' && ['symmetric', 'psd'].includes(base) && value.symmetric;
    return matrix && matrix.size === size ? [{ name, matrix }] : [];
  });
  if (found.length === 1) return { matrix: found[0].matrix, scale: 1, offset: 0 };
  const parameters =
    found.length === 0
      ? `no symmetric parameter is ${size} x ${size}`
      : `it could be ${found.map(({ name }) => name).join(' or ')}`;
  return fail(
    span,
    `\`round\` needs a matrix to take a component of: the objective is not linear in one, and ${parameters}`,
    'write the objective as `dot(Sigma, X)`, or give the model exactly one symmetric parameter of this size',
  );
}
