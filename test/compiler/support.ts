import { readFileSync } from 'node:fs';
import {
  type Binding,
  compile,
  type ConicRoute,
  type SparseEigenvalueRoute,
} from '../../src/compiler/index.js';
import { readModel } from '../../src/dsl/index.js';
import { entryOf, type SymmetricMatrix } from '../../src/linalg/symmetric.js';

export const SIGMA = [
  [4, 1, -2, 0.5, 0],
  [1, 3, 0.25, -1, 1],
  [-2, 0.25, 5, 1, -0.5],
  [0.5, -1, 1, 3, 0.75],
  [0, 1, -0.5, 0.75, 2.5],
];
export const NAMES = ['alcohol', 'ash', 'hue', 'proline', 'colour'];
export const SHIPPED = ['sparse-pca', 'misdo', 'outer-approximation'];

export const read = (text: string) =>
  readModel({ file: 'test.spca', text }, (file) => ({ file, text: shipped(file.replace('.spca', '')) }));
export const shipped = (name: string) =>
  readFileSync(new URL(`../../models/${name}.spca`, import.meta.url), 'utf8');

export function table(
  rows: number[][],
  names: { rowNames?: string[]; columnNames?: string[] } = {},
): Binding {
  const entries = Float64Array.from(rows.flat());
  return { origin: 'data.csv', kind: 'table', rows: rows.length, columns: rows[0].length, entries, ...names };
}

export type Values = Record<string, number | number[][] | Binding>;

export function bindings(values: Values): Map<string, Binding> {
  const bindingOf = (name: string, value: Values[string]): Binding =>
    typeof value === 'number'
      ? { origin: `--set ${name}=${value}`, kind: 'scalar', value }
      : Array.isArray(value)
        ? table(value)
        : value;
  return new Map(Object.entries(values).map(([name, value]) => [name, bindingOf(name, value)]));
}

/** Sigma and k are bound unless `values` binds them. */
export function compileText(text: string, values: Values = {}) {
  return compile(read(text), bindings({ Sigma: table(SIGMA, { columnNames: NAMES }), k: 3, ...values }));
}

export function routeOf(text: string, values: Values = {}): SparseEigenvalueRoute {
  const { route } = compileText(text, values);
  if (route.kind !== 'sparse-eigenvalue') throw new Error(`${route.kind}: ${route.reason}`);
  return route;
}

/** The general route, with only the given values bound. */
export function conicOf(text: string, values: Values = {}): ConicRoute {
  const { route } = compile(read(text), bindings(values), { recognition: false });
  if (route.kind !== 'conic') throw new Error(`${route.kind}: ${route.reason}`);
  return route;
}

export function rowsOf(matrix: SymmetricMatrix): number[][] {
  const positions = Array.from({ length: matrix.size }, (_, i) => i);
  return positions.map((i) => positions.map((j) => entryOf(matrix, i, j)));
}

const FORMS = {
  natural: {
    declare: '',
    variables: 'var x: real[p]',
    objective: 'maximize quad(x, Sigma)',
    length: 'norm2(x) == 1',
    budget: 'card(x) <= k',
    link: '',
    extra: '',
  },
  marked: {
    declare: '',
    variables: 'var x: real[p]\nvar z: binary[p]',
    objective: 'maximize quad(x, Sigma)',
    length: 'norm2(x) == 1',
    budget: 'sum(z) <= k',
    link: 'link[i in 1..p]: z[i] == 0 => x[i] == 0',
    extra: '',
  },
  lifted: {
    declare: '',
    variables: 'var X: psd[p]\nvar z: binary[p]',
    objective: 'maximize dot(Sigma, X)',
    length: 'trace(X) == 1',
    budget: 'sum(z) <= k',
    link: 'link[i in 1..p, j in 1..p]: abs(X[i, j]) <= (if i == j then 1 else 0.5) * z[i]',
    extra: '',
  },
  master: {
    declare: '',
    variables: 'var theta: real\nvar z: binary[p]',
    objective: 'maximize theta',
    length: '',
    budget: 'sum(z) <= k',
    link: 'lazy spectral: theta <= sparse_eig(Sigma, z)',
    extra: '',
  },
};

export type FormName = keyof typeof FORMS;
export type Edit = Partial<(typeof FORMS)[FormName]>;

/** One of the standard forms, with some of its parts replaced. */
export function edited(form: FormName, edit: Edit = {}): string {
  const { declare, variables, objective, length, budget, link, extra } = { ...FORMS[form], ...edit };
  const head = ['param Sigma: symmetric[p]', 'param k: integer', declare, variables, objective, 'subject to'];
  return [...head, extra, link, budget, length].filter(Boolean).join('\n');
}
