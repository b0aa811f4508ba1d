/** From the options `data`, `cor`, `cov` and `set` to the compiler's bindings. */
import type { Binding } from '../compiler/index.js';
import { asSquare } from '../data/square.js';
import type { Table } from '../data/table.js';
import type { Model } from '../dsl/index.js';
import { InputError } from './input-error.js';
import { checkInputOptions, loadObservations, loadTable } from './load-data.js';
import { invalid, isRecord } from './options.js';
import { looksLikeMatrix, sigmaFor } from './sigma.js';
import type { ParameterOptions, SolveOptions } from './types.js';

const TABLE_OPTIONS = ['data', 'cor', 'cov'] as const;

/** One parameter's data, in memory but not yet computed on. */
export type Loaded = { readonly name: string } & (
  | { readonly option: 'set'; readonly value: number }
  | { readonly option: (typeof TABLE_OPTIONS)[number]; readonly table: Table; readonly certificate?: string }
);

export interface Bound {
  readonly bindings: ReadonlyMap<string, Binding>;
  readonly notes: readonly string[];
}

export async function loadParameters(
  options: ParameterOptions & Pick<SolveOptions, 'certificate'>,
): Promise<Loaded[]> {
  checkInputOptions(options);
  checkBoundOnce(options);
  const loaded: Loaded[] = [];
  for (const [name, value] of Object.entries(options.set ?? {})) {
    if (!Number.isFinite(value)) throw invalid(`the value of ${name}`, 'a finite number', value);
    loaded.push({ name, option: 'set', value });
  }
  for (const option of TABLE_OPTIONS) {
    for (const [name, data] of Object.entries(options[option] ?? {})) {
      const subject = `the data for ${name}`;
      const table = await (option === 'data'
        ? loadTable(data, subject, { ...options, observations: false })
        : loadObservations(data, subject, options));
      loaded.push({ name, option, table, certificate: options.certificate });
    }
  }
  return loaded;
}

function checkBoundOnce(options: ParameterOptions): void {
  const seen = new Map<string, string>();
  for (const option of [...TABLE_OPTIONS, 'set'] as const) {
    const values = options[option] ?? {};
    if (!isRecord(values) || values instanceof Map)
      throw invalid(option, 'a plain object keyed by parameter', values);
    for (const name of Object.keys(values)) {
      if (seen.has(name)) {
        throw new InputError(
          `${name} is bound by both --${seen.get(name)} and --${option}. Keep one of them.`,
        );
      }
      seen.set(name, option);
    }
  }
}

export function bindParameters(model: Model, loaded: readonly Loaded[]): Bound {
  const notes: string[] = [];
  const bindings = new Map(loaded.map((item) => [item.name, bindingOf(model, item, notes)]));
  return { bindings, notes };
}

function bindingOf(model: Model, loaded: Loaded, notes: string[]): Binding {
  const { name } = loaded;
  if (loaded.option === 'set')
    return { origin: `--set ${name}=${loaded.value}`, kind: 'scalar', value: loaded.value };

  const { option, table } = loaded;
  notes.push(...table.notes);
  if (option === 'data') return { kind: 'table', ...(isSymmetric(model, name) ? asSquare(table) : table) };

  const sigma = sigmaFor(table, option === 'cor' ? 'correlation' : 'covariance', loaded);
  notes.push(...sigma.notes.map((note) => `${note} Positions in the model count the remaining columns.`));
  if (looksLikeMatrix(table)) {
    notes.push(
      `${table.origin} is square and symmetric, but is read as observations. If it is ${name} itself, use --data in place of --${option}.`,
    );
  }
  return { origin: table.origin, kind: 'symmetric', matrix: sigma.matrix, names: sigma.names };
}

function isSymmetric({ declarations }: Model, name: string): boolean {
  const declaration = declarations.find((candidate) => candidate.name === name);
  return declaration?.kind === 'parameter' && ['symmetric', 'psd'].includes(declaration.type.base);
}
