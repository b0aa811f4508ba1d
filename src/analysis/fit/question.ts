/** The flags of `fit` as a model: a shipped file, with lines added for what the flags ask beyond it. */
import type { Binding } from '../../compiler/index.js';
import type { Model } from '../../dsl/index.js';
import { loadShippedModel } from '../model-files.js';
import type { FitOptions } from '../types.js';
import type { Selection } from './selection.js';

export interface Question {
  readonly model: Model;
  readonly bindings: ReadonlyMap<string, Binding>;
}

export interface Ingredients extends Pick<FitOptions, 'joint' | 'nonnegative' | 'rectangular'> {
  /** Σ, or the rectangular matrix. */
  readonly matrix: Binding;
  /** How many features it has, or columns. */
  readonly width: number;
  readonly sizes: readonly number[];
  readonly selection: Selection;
}

export function questionOf(ingredients: Ingredients): Question {
  const { matrix, width, sizes, selection, joint, nonnegative, rectangular } = ingredients;
  const bindings = new Map<string, Binding>([[rectangular ? 'A' : 'Sigma', matrix]]);
  const bind = (name: string, value: number): unknown =>
    bindings.set(name, { origin: `${name} = ${value}`, kind: 'scalar', value });
  const declarations: string[] = [];
  const constraints: string[] = [];
  const addVector = (name: string, length: string, values: readonly number[], constraint: string): void => {
    declarations.push(`param ${name}: integer[${length}]`);
    constraints.push(constraint);
    bindings.set(name, {
      origin: name,
      kind: 'table',
      rows: values.length,
      columns: 1,
      entries: Float64Array.from(values),
    });
  };

  bind('k', rectangular ? sizes[0] : Math.max(...sizes));
  if (rectangular) bind('l', sizes[1]);
  if (joint) bind('r', sizes.length);
  const isDisjoint = joint === 'disjoint';
  if (isDisjoint && new Set(sizes).size > 1)
    addVector('sizes', 'r', sizes, 'size[t in 1..r]: sum(z[:, t]) <= sizes[t]');
  if (isDisjoint && nonnegative) constraints.push('nonnegative: W >= 0');

  const length = rectangular ? 'n' : 'p';
  const flags = (positions: readonly number[]): number[] => {
    const values = new Array<number>(width).fill(0);
    for (const position of positions) values[position] = 1;
    return values;
  };
  const { required, forbidden, barred = [] } = selection;
  if (required.length > 0) {
    const marker = isDisjoint ? 'sum(z[i, :])' : 'z[i]';
    addVector(
      'is_included',
      length,
      flags(required),
      `included[i in 1..${length} where is_included[i] == 1]: ${marker} == 1`,
    );
  }
  if (forbidden.length > 0) {
    const row = isDisjoint
      ? ', t in 1..r where is_excluded[i] == 1]: z[i, t]'
      : ' where is_excluded[i] == 1]: z[i]';
    addVector('is_excluded', length, flags(forbidden), `excluded[i in 1..${length}${row} == 0`);
  }
  if (barred.length > 0) {
    declarations.push('param is_barred: integer[n, p]');
    constraints.push('distinct[t in 1..n]: sum(z[i] - 1 for i in 1..p where is_barred[t, i] == 1) <= -1');
    const entries = Float64Array.from(barred.flatMap(flags));
    bindings.set('is_barred', {
      origin: 'is_barred',
      kind: 'table',
      rows: barred.length,
      columns: width,
      entries,
    });
  }

  const plain = nonnegative
    ? 'variants/nonnegative'
    : constraints.length > 0
      ? 'variants/marked'
      : 'sparse-pca';
  const name = rectangular ? 'variants/rectangular' : joint ? `variants/${joint}-support` : plain;
  return { model: loadShippedModel(name, [...declarations, ...constraints]), bindings };
}
