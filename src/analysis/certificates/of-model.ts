/** `solve --certificate`: the compiled problem must be one that a certificate can state, on one table as it stands. */
import type { Proof } from '../../backends/proof.js';
import type { MatrixKind } from '../../certificate/format.js';
import { DataError } from '../../data/data-error.js';
import type { Table } from '../../data/table.js';
import { checkWritable } from '../../data/write-file.js';
import type { SymmetricMatrix } from '../../linalg/symmetric.js';
import { ROW_TOLERANCE } from '../../oracle/side/rows.js';
import type { SideRow, SparseEigenvalueProblem } from '../../problem/problem.js';
import { refusalOf, type Prepared } from '../prepare.js';
import type { ModelSource, SolveOptions } from '../types.js';
import { checkRouteOffered, notOffered } from './offer.js';
import { tableFor, writeCertificate, type Statement } from './write.js';

export interface ModelCertifier {
  readonly onProof: (proof: Proof) => void;
  /** Returns notes for the user. */
  write(): Promise<string[]>;
}

type Source = Pick<Statement, 'table' | 'matrix'>;
type Restrictions = Omit<Statement, keyof Source>;

/** Throws an InputError where no certificate is offered. */
export async function certifierOfModel(
  model: ModelSource,
  prepared: Prepared,
  options: SolveOptions,
): Promise<ModelCertifier> {
  const { route } = prepared;
  if (route.kind === 'unsupported') throw refusalOf(route);
  checkRouteOffered(options);
  if (route.kind === 'joint') throw notOffered('components that are found together');
  if (route.kind !== 'sparse-eigenvalue' && route.kind !== 'row-relaxation')
    throw notOffered(`this model: ${route.reason}`);
  const problem: Omit<SparseEigenvalueProblem, 'kind'> = route.problem;
  if (problem.nonnegative) throw notOffered('non-negative loadings');
  const source = sourceOf(problem.matrix, prepared);
  const statement = { ...source, ...restrictionsOf(problem, source) };
  const path = options.certificate!;
  const { data, cor, cov } = options;
  await checkWritable(path, model, ...[data, cor, cov].flatMap((files) => Object.values(files ?? {})));

  const proofs: Proof[] = [];
  const isPlain = problem.scale === 1 && problem.offset === 0 && route.sense === 'maximize';
  const note = `${path} states the largest eigenvalue, without the sign, factor and constant of the model's objective.`;
  return {
    onProof: (proof) => proofs.push(proof),
    write: async () => [
      ...(await writeCertificate(path, statement, options, proofs)),
      ...(isPlain || proofs.length === 0 ? [] : [note]),
    ],
  };
}

function sourceOf(matrix: SymmetricMatrix, { loaded, bindings }: Prepared): Source {
  for (const parameter of loaded) {
    if (parameter.option === 'set') continue;
    const binding = bindings.get(parameter.name)!;
    let kind: MatrixKind | undefined;
    if (binding.kind === 'table' && matrix.kind === 'dense')
      kind = embeddingOf(parameter.table, matrix.size, matrix.entries);
    else if (binding.kind === 'symmetric' && binding.matrix.kind === 'gram' && matrix.kind === 'gram') {
      if (binding.matrix.factor === matrix.factor)
        kind = parameter.option === 'cor' ? 'correlation' : 'covariance';
    }
    if (kind) return { table: parameter.table, matrix: kind };
  }
  throw notOffered(
    'a matrix that the model computes, or that is not a data file as --matrix or --rectangular reads it',
  );
}

/** How the table gives these entries, if it does when it is read as `verify` will read it. */
function embeddingOf(table: Table, size: number, target: Float64Array): MatrixKind | undefined {
  const kind = size === table.columns ? 'symmetric' : 'rectangular';
  try {
    table = tableFor(kind, table);
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
  const { rows, columns, entries } = table;
  const at = (row: number, column: number): number => entries[row * columns + column];
  const matches = (entry: (i: number, j: number) => number): boolean =>
    target.every((value, place) => value === entry(Math.floor(place / size), place % size));
  const symmetric = (i: number, j: number): number =>
    at(i, j) === at(j, i) ? at(i, j) : at(i, j) / 2 + at(j, i) / 2;
  const bipartite = (i: number, j: number): number =>
    i < rows === j < rows ? 0 : at(Math.min(i, j), Math.max(i, j) - rows);
  const isMatch = kind === 'symmetric' ? matches(symmetric) : size === rows + columns && matches(bipartite);
  return isMatch ? kind : undefined;
}

/** Each row must fix one feature, or count the features of one side or of both. A least count only pads a support. */
function restrictionsOf(
  { side, cardinality, matrix }: Omit<SparseEigenvalueProblem, 'kind'>,
  source: Source,
): Restrictions {
  const ends = source.matrix === 'rectangular' ? [0, source.table.rows, matrix.size] : [0, matrix.size];
  const counts = ends.slice(1).map((end, at) => end - ends[at]);
  const sizes = [...counts];
  let total = cardinality;
  const [required, forbidden] = [new Set<number>(), new Set<number>()];
  for (const row of side?.rows ?? []) {
    const { columns, values } = row;
    const [first] = columns;
    const which = counts.findIndex(
      (count, at) =>
        columns.length === count && columns.every((column) => column >= ends[at] && column < ends[at + 1]),
    );
    const isCount = values.every((value) => value === values[0]);
    if (columns.length === 1 && first < matrix.size) {
      if (!admits(row, 0)) required.add(first);
      else if (!admits(row, values[0])) forbidden.add(first);
    } else if (isCount && which >= 0) {
      sizes[which] = Math.min(sizes[which], mostIn(row));
    } else if (
      isCount &&
      row.lower === -Infinity &&
      columns.length === matrix.size &&
      side!.size === matrix.size
    ) {
      total = Math.min(total, mostIn(row));
    } else throw notOffered(`the constraint ${row.name}`);
  }
  if (sizes.reduce((sum, size) => sum + size) > total) {
    if (sizes.length > 1 || required.size > 0)
      throw notOffered('a limit on the support that is tighter than that on its marks');
    sizes[0] = total;
  }
  return { required: [...required], forbidden: [...forbidden], sizes: [sizes] };
}

/** The largest count that a row of equal terms admits. */
function mostIn(row: SideRow): number {
  let count = row.columns.length;
  while (count > 1 && !admits(row, count * row.values[0])) count--;
  return count;
}

function admits({ lower, upper }: SideRow, value: number): boolean {
  const slack = (limit: number): number => ROW_TOLERANCE * (Math.abs(limit) + Math.abs(value));
  return value <= upper + slack(upper) && value >= lower - slack(lower);
}
