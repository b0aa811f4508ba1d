/** A `let` is inlined, unless it is constant and costly, like A' * A: that keeps the entries it has computed. */
import { ModelError } from '../../dsl/diagnostic.js';
import type { Definition } from '../../dsl/syntax.js';
import { one, positions } from '../scalar/algebra.js';
import type { Scalar } from '../scalar/scalar.js';
import { extentOf, scalarOf, type Scope, tensorOf } from './expression.js';
import { nodesIn } from './limits.js';
import { settle } from './settle.js';
import { scalarTensor, type Tensor } from './tensor.js';
import { cached, tableOf, tableTensor } from './values.js';

/** A chain of definitions that each use the last one twice doubles at every step. */
const MOST_NODES = 50_000;

export function definitionTensor(definition: Definition, scope: Scope): Tensor {
  const tensor = tabulated(definition, scope);
  const entry = tensor.at(positions(tensor.rows).at, positions(tensor.columns).at);
  if (nodesIn(entry) > MOST_NODES) {
    const { name, span } = definition;
    const message = `written out in full, ${name} has over ${MOST_NODES} operations`;
    const help = 'make an earlier step a variable with an equality constraint, or a parameter';
    throw new ModelError([{ code: 'too-large', span, message, help }]);
  }
  if (tensor.isScalar) return scalarTensor(settle(entry));
  const table = isCostly(entry) ? tableOf(tensor) : undefined;
  return table ? tableTensor(cached(table)) : tensor;
}

function tabulated({ binders, body }: Definition, scope: Scope): Tensor {
  if (binders.length === 0) return tensorOf(body, scope);
  const [rows, columns = one] = binders.map(({ to }) => extentOf(to, scope));
  const at = (...place: Scalar[]): Scalar =>
    scalarOf(body, { ...scope, indices: new Map(binders.map(({ name }, axis) => [name, place[axis]])) });
  return { rows, columns, at };
}

function isCostly(scalar: Scalar): boolean {
  return scalar.kind === 'reduction' || scalar.kind === 'eigenvalue' || scalar.operands.some(isCostly);
}
