/** What to say when data and parameters do not match. */
import { type Diagnostic, ModelError } from '../../dsl/diagnostic.js';
import type { Model, Parameter } from '../../dsl/syntax.js';
import type { Binding } from '../contract.js';
import { axesOf, extentsOf, parametersOf, startOf } from './data.js';

export function wrongSize({ name, span, type }: Parameter, expected: string, binding: Binding): ModelError {
  const found =
    binding.kind === 'scalar'
      ? `the number ${binding.value}`
      : `a ${extentsOf(binding, 2)
          ?.map(({ length }) => length)
          .join(' x ')} table`;
  const message = `${name} must be ${expected}, but ${binding.origin} gives ${found}`;
  return new ModelError([
    { code: 'size-mismatch', span, message, help: howToBind(name, type.sizes.length === 0) },
  ]);
}

function howToBind(name: string, isScalar: boolean): string {
  return isScalar ? `bind it with --set ${name}=VALUE` : `bind a table of that size with --data ${name}=FILE`;
}

export function unboundParameter(parameter: Parameter): Diagnostic {
  const { name, span, type } = parameter;
  const computed =
    axesOf(parameter).length > type.sizes.length
      ? `, or compute it from observations with --cor ${name}=FILE or --cov ${name}=FILE`
      : '';
  const help = howToBind(name, type.sizes.length === 0) + computed;
  return { code: 'unbound-parameter', span, message: `the parameter ${name} has no value`, help };
}

export function unknownParameter(model: Model, name: string, origin: string): Diagnostic {
  const names = parametersOf(model).map((parameter) => parameter.name);
  return {
    code: 'unknown-parameter',
    span: model.declarations.find((declaration) => declaration.name === name)?.span ?? startOf(model),
    message: `${name} is not a parameter of this model, but it is bound (from ${origin})`,
    help: names.length > 0 ? `the parameters are ${names.join(', ')}` : 'this model takes no data',
  };
}
