/** From the engine's evidence to a certificate on disk. */
import type { Evidence, Proof } from '../../backends/proof.js';
import { Components } from '../../certificate/components.js';
import * as format from '../../certificate/format.js';
import { cardinalityOf, groupsOf } from '../../certificate/groups.js';
import { matrixOf } from '../../certificate/matrix.js';
import { allowance } from '../../certificate/tree.js';
import { INPUT_KEYS, type InputOptions } from '../../data/input-options.js';
import { asSquare } from '../../data/square.js';
import type { Table } from '../../data/table.js';
import { counted } from '../../data/wording.js';
import { writeWhole } from '../../data/write-file.js';
import { LONGEST_PROOF, lengthOf, type Step } from '../../oracle/transcript.js';
import { relativeGap } from '../../problem/result.js';
import { formatGap } from '../numbers.js';

/** A smaller gap than this needs no note, however much the rounding in a deflation has widened it. */
const NOTABLE_GAP = 1e-4;

/** What was solved. Features are positions in the engine's matrix, from 0. */
export interface Statement extends format.Problem {
  readonly table: Table;
  /** For each component, its size, or those of its two sides. */
  readonly sizes: readonly (readonly number[])[];
}

/** The table whose numbers a certificate speaks of. */
export function tableFor(matrix: format.MatrixKind, table: Table): Table {
  return matrix === 'symmetric' ? asSquare(table) : table;
}

export function inputOptionsOf(options: InputOptions): InputOptions {
  return Object.fromEntries(
    INPUT_KEYS.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
}

/** Returns notes on whatever the certificate proves less than the solve did. */
export async function writeCertificate(
  path: string,
  statement: Statement,
  options: InputOptions,
  proofs: readonly Proof[],
): Promise<string[]> {
  if (proofs.length === 0) return [`there is no component, so ${path} is not written.`];
  const certificate = certificateOf(statement, options, fitting(proofs));
  const { components } = certificate;
  await writeWhole(path, textOf(certificate));

  const notes = proofs
    .slice(0, components.length)
    .filter(({ fallsShort }) => fallsShort)
    .map(
      ({ objective, bound }) =>
        `the whole proof is too long for a certificate, so ${path} proves only a gap of ${formatGap(relativeGap(objective, bound))}.`,
    );
  const gaps = components.map(({ objective, bound }) => relativeGap(objective, bound));
  const widened = gaps.findLastIndex(
    (gap, at) => gap > Math.max(NOTABLE_GAP, 2 * relativeGap(proofs[at].objective, proofs[at].bound)),
  );
  if (widened >= 0) {
    notes.push(
      `${path} proves wider gaps for the later components, such as ${formatGap(gaps[widened])} for component ${widened + 1}: their variances are small beside the rounding in the deflation.`,
    );
  }
  if (components.length === proofs.length) return notes;
  const cause =
    components.length < fitting(proofs).length
      ? 'are within rounding error of zero'
      : 'would make it too long';
  return [
    ...notes,
    `${path} covers only the first ${counted(components.length, 'component')}: the others ${cause}.`,
  ];
}

export function certificateOf(
  statement: Statement,
  options: InputOptions,
  proofs: readonly Proof[],
): format.Certificate {
  const { matrix, required, forbidden, sizes } = statement;
  const table = tableFor(matrix, statement.table);
  const claims = proofs.map(({ support, loadings, objective, bound, evidence }, at) => ({
    k: sizes[at],
    support: fromOne(support),
    loadings,
    objective,
    bound,
    proof: stored(evidence),
  }));
  const problem = { matrix, required: fromOne(required), forbidden: fromOne(forbidden) };
  const components =
    claims.length > 1 || proofs[0].size === 1 ? withRoomForData(claims, table, problem) : claims;
  return {
    format: format.FORMAT,
    version: format.VERSION,
    data: {
      sha256: format.hashOf(table),
      rows: table.rows,
      columns: table.columns,
      read: inputOptionsOf(options),
    },
    problem,
    components,
  };
}

/** The leading proofs that fit one file together. Each does by itself. */
function fitting(proofs: readonly Proof[]): readonly Proof[] {
  let length = 0;
  return proofs.filter(({ evidence }, at) => {
    const inner = evidence.kind === 'split' ? evidence.inner.evidence : evidence;
    if (inner.kind === 'tree') for (const step of inner.steps) length += lengthOf(step);
    return at === 0 || length <= LONGEST_PROOF;
  });
}

/**
 * The engine proves a later component on the deflated matrix as it computed it. The checker starts from the data,
 * so the bound and the thresholds also need room for the rounding in the deflation. A single feature needs the same,
 * since the compiler folds its variance into a plain number.
 */
function withRoomForData(claims: format.Claim[], table: Table, problem: format.Problem): format.Claim[] {
  const { matrix } = matrixOf(table, problem.matrix);
  const components = new Components(matrix, claims);
  const widened: format.Claim[] = [];
  try {
    for (const [at, claim] of claims.entries()) {
      const groups = groupsOf(problem, claim.k, matrix.size, table.rows);
      const k = ['spectrum', 'split'].includes(claim.proof.kind) ? matrix.size : cardinalityOf(groups);
      const room =
        at > 0 || matrix.size === 1 ? allowance(components.leftAfter(at), k, claim.bound / matrix.unit) : 0;
      widened.push(raised(claim, room * matrix.unit));
      components.reached();
    }
  } catch (error) {
    if (!(error instanceof format.Rejection)) throw error;
  }
  return widened;
}

/**
 * The checker takes the room off the bound again, so that rises twice as far. In a split that goes to the rest, and
 * the low-rank part needs room of its own.
 */
function raised({ bound, proof, ...claim }: format.Claim, room: number): format.Claim {
  const raise = (step: format.Step): format.Step =>
    step[0] === 'threshold' ? [step[0], step[1] + room] : step;
  if (proof.kind === 'tree') proof = { ...proof, steps: proof.steps.map(raise) };
  if (proof.kind === 'split') proof = { ...proof, rest: proof.rest + 2 * room };
  return { ...claim, bound: bound + (proof.kind === 'split' ? 3 : 2) * room, proof };
}

function fromOne(positions: ArrayLike<number>): number[] {
  const numbers = new Array<number>(positions.length);
  for (let at = 0; at < numbers.length; at++) numbers[at] = positions[at] + 1;
  return numbers;
}

function stored(evidence: Evidence): format.Proof {
  if (evidence.kind === 'tree') return { kind: 'tree', steps: evidence.steps.map(storedStep) };
  if (evidence.kind === 'split') {
    const { vectors, rest, inner } = evidence;
    return {
      kind: 'split',
      vectors: vectors.map((vector) => [...vector]),
      rest,
      proof: stored(inner.evidence),
    };
  }
  if (evidence.kind !== 'dual') return evidence;
  return { kind: 'dual', rho: evidence.threshold, lambda: evidence.shift, weights: [...evidence.weights] };
}

function storedStep(step: Step): format.Step {
  const encoded = (weights: Float32Array): string => format.littleEndian(weights).toString('base64');
  // A subnormal threshold may have been rounded down, below its own component.
  if (step[0] === 'threshold') return [step[0], step[1] + Number.MIN_VALUE];
  if (step[0] === 'close') return step[1] ? ['close', encoded(step[1])] : ['close'];
  return step[0] === 'peel' ? ['peel', encoded(step[1]), fromOne(step[2])] : [step[0], step[1] + 1];
}

/** JSON with the statement first, and one step on each line. */
function textOf({ components, ...head }: format.Certificate): string {
  const fields = (record: object, indent: string): string =>
    Object.entries(record)
      .map(([name, value]) => `${indent}"${name}": ${JSON.stringify(value)},\n`)
      .join('');
  // Base64 needs no escapes, and looking for them would take longer than all the rest.
  const line = ([kind, first, second]: format.Step): string =>
    typeof first === 'string'
      ? `["${kind}","${first}"${second ? `,${JSON.stringify(second)}` : ''}]`
      : JSON.stringify(first === undefined ? [kind] : [kind, first]);
  const claims = components.map(({ proof, ...claim }) => {
    const text =
      proof.kind === 'tree'
        ? `{"kind":"tree","steps":[\n${proof.steps.map(line).join(',\n')}\n]}`
        : JSON.stringify(proof);
    return `{\n${fields(claim, '    ')}    "proof": ${text}\n  }`;
  });
  return `{\n${fields(head, '  ')}  "components": [${claims.join(', ')}]\n}\n`;
}
