/** The type, bounds and default of a `param` or `var`. */
import { each, fail, quote } from '../fault.js';
import type { Formula, FormulaOf, StatementOf, Word } from '../parse/tree.js';
import { nearest } from '../spelling.js';
import type { Bounds, DeclaredType, Expression, Shape, Sign } from '../syntax.js';
import type { ExpressionChecker } from './expressions.js';
import { describe, describeShape, isScalar, matrix, requireConstant } from './shapes.js';
import { requireSize, SCALAR, shapesConflict } from './shapes.js';
import { isNonnegative, isNonpositive, signFrom } from './signs.js';
import { literalOf, valueOf } from './sizes.js';

type Base = DeclaredType['base'];

export const BASES: readonly Base[] = ['real', 'integer', 'binary', 'symmetric', 'psd'];

const SYNONYMS = new Map<string, Base>([
  ['int', 'integer'],
  ['bool', 'binary'],
  ['boolean', 'binary'],
  ['bin', 'binary'],
  ['float', 'real'],
  ['double', 'real'],
  ['vector', 'real'],
  ['matrix', 'real'],
]);

function checkBase({ text, span }: Word): Base {
  const base = BASES.find((candidate) => candidate === text);
  if (base !== undefined) return base;
  const guess = SYNONYMS.get(text.toLowerCase()) ?? nearest(text, BASES);
  const help = guess ? `did you mean \`${guess}\`?` : `the types are ${BASES.join(', ')}`;
  fail('unknown-type', span, `there is no type \`${text}\``, help);
}

function isSquare(base: Base): boolean {
  return base === 'symmetric' || base === 'psd';
}

export function checkType(
  written: StatementOf<'parameter'>['type'],
  checker: ExpressionChecker,
): DeclaredType {
  const { span } = written;
  const base = checkBase(written.base);
  if (isSquare(base) && written.sizes.length !== 1) {
    fail('size-count', span, `\`${base}\` takes one size`, `write \`${base}[p]\` for a p by p matrix`);
  }
  if (written.sizes.length > 2) {
    fail(
      'size-count',
      span,
      `\`${base}\` takes two sizes at most`,
      `write \`${base}[p]\` or \`${base}[m, n]\``,
    );
  }
  const sizes = checker.values(written.sizes);
  each(sizes, (size) => requireSize(size, 'a size'));
  return { span, base, sizes };
}

export function shapeOfType({ base, sizes }: DeclaredType): Shape {
  const lengths = sizes.map(valueOf);
  if (isSquare(base)) return matrix(lengths[0], lengths[0], true);
  if (lengths.length === 0) return SCALAR;
  return lengths.length === 1 ? { kind: 'vector', length: lengths[0] } : matrix(lengths[0], lengths[1]);
}

export function signOfType({ base }: DeclaredType, bounds: Bounds | undefined): Sign {
  const nonnegative = base === 'binary' || isNonnegative(bounds?.lower.sign ?? 'unknown');
  return signFrom(nonnegative, isNonpositive(bounds?.upper.sign ?? 'unknown'));
}

/** A constant that is a scalar, for every entry, or has the declared shape. */
function checkFitting(value: Expression, type: DeclaredType, what: string, help: string): Expression {
  requireConstant(value, what, help);
  const shape = shapeOfType(type);
  if (!isScalar(value) && shapesConflict(value.shape, shape)) {
    const message = `${describe(value)}, but ${quote(type)} is ${describeShape(shape)}`;
    fail('shape-mismatch', value.span, message, `make ${what} a scalar, or give it the declared shape`);
  }
  return value;
}

export function checkBounds(list: FormulaOf<'list'>, type: DeclaredType, checker: ExpressionChecker): Bounds {
  const { span, items } = list;
  if (items.length !== 2) {
    fail(
      'bad-bounds',
      span,
      'bounds are a lower and an upper value',
      'write them as in `[0, 1]` or `[0, inf]`',
    );
  }
  const [lower, upper] = each(items, (item) =>
    checkFitting(checker.value(item), type, 'a bound', 'write it as a constraint, after `subject to`'),
  );
  const [least, most] = [literalOf(lower) ?? -Infinity, literalOf(upper) ?? Infinity];
  if (least > most || least === Infinity || most === -Infinity) {
    fail('bad-bounds', span, `no number lies in ${quote(list)}`, 'put the lower bound first');
  }
  return { span, lower, upper };
}

export function checkFallback(formula: Formula, type: DeclaredType, checker: ExpressionChecker): Expression {
  const fallback = checkFitting(checker.value(formula), type, 'a default', 'name an expression with `let`');
  const value = literalOf(fallback) ?? 0;
  const fits = type.base === 'binary' ? value === 0 || value === 1 : Number.isInteger(value);
  if (!fits && (type.base === 'integer' || type.base === 'binary')) {
    const message = `the default ${quote(fallback)} is not ${type.base === 'binary' ? '0 or 1' : 'an integer'}`;
    fail('bad-default', fallback.span, message, 'change it, or declare the parameter `real`');
  }
  return fallback;
}
