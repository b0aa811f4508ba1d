import { checkCertificate, type Checked } from '../../certificate/check.js';
import {
  demand,
  LARGEST_FILE,
  Rejection,
  type Certificate,
  type MatrixKind,
} from '../../certificate/format.js';
import { parseCertificate } from '../../certificate/parse.js';
import { INPUT_KEYS } from '../../data/input-options.js';
import { featuresOf, type Table } from '../../data/table.js';
import { readTextSync } from '../../data/text-file.js';
import { relativeGap } from '../../problem/result.js';
import { withInputErrors } from '../faults.js';
import { InputError } from '../input-error.js';
import { checkInputOptions, loadTable } from '../load-data.js';
import { checkKeys, checkPath } from '../options.js';
import type { Data, InputOptions } from '../types.js';
import { inputOptionsOf, tableFor } from './write.js';

/** Features are names, or numbers from 1 where the data has none. */
export interface VerifiedComponent {
  /** The most features that a rival may use; for a rectangular matrix, the most rows and the most columns. */
  k: number[];
  features: (string | number)[];
  /** For a rectangular matrix. */
  rowFeatures?: (string | number)[];
  /** The component reaches at least this. */
  objective: number;
  /** No rival reaches more than this. */
  bound: number;
  /** Null where the bound is zero and the objective is below it. */
  gap: number | null;
}

export type Verification =
  | {
      valid: true;
      matrix: MatrixKind;
      /** The options that the data was read with. They can leave out rows and columns. */
      read: InputOptions;
      required: (string | number)[];
      forbidden: (string | number)[];
      components: VerifiedComponent[];
      /** Since the data was in memory. */
      seconds: number;
      notes: string[];
    }
  | { valid: false; reason: string };

/**
 * Checks the certificate at a path against the data, without searching. The data is read with the options that the
 * certificate records, and then with these. A certificate that fails is an answer, not an error.
 *
 * @throws InputError for bad data or options, or a file that is no certificate.
 */
export function verify(certificate: string, data: Data, options: InputOptions = {}): Promise<Verification> {
  return withInputErrors(async () => {
    checkKeys(options, INPUT_KEYS);
    checkPath('the certificate', certificate ?? null);
    return verifyText(readTextSync(certificate, LARGEST_FILE), certificate, data, options);
  });
}

export async function verifyText(
  text: string,
  origin: string,
  data: Data,
  options: InputOptions,
): Promise<Verification> {
  try {
    const certificate = parseCertificate(text, origin);
    const { matrix } = certificate.problem;
    checkRecorded(certificate.data.read);
    const read = { ...certificate.data.read, ...inputOptionsOf(options) };
    const observations = matrix === 'correlation' || matrix === 'covariance';
    const table = tableFor(matrix, await loadTable(data, 'the data', { ...read, observations }));
    const started = performance.now();
    const findings = findingsOf(certificate, table, checkCertificate(certificate, table));
    return {
      valid: true,
      matrix,
      read,
      ...findings,
      seconds: (performance.now() - started) / 1000,
      notes: [...table.notes],
    };
  } catch (error) {
    if (error instanceof Rejection) return { valid: false, reason: error.message };
    throw error;
  }
}

function checkRecorded(read: InputOptions): void {
  try {
    checkInputOptions(read);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    demand(false, `"read" is malformed: ${error.message.replace(/\.$/, '')}`);
  }
}

function findingsOf(
  { problem, components }: Certificate,
  table: Table,
  { columns, reached }: Checked,
): { required: (string | number)[]; forbidden: (string | number)[]; components: VerifiedComponent[] } {
  const rows = problem.matrix === 'rectangular' ? table.rows : 0;
  const rowName = (feature: number): string | number => table.rowNames?.[feature - 1] ?? feature;
  const name = (feature: number): string | number =>
    feature > rows ? featuresOf(table)[columns[feature - 1 - rows]] : `row ${rowName(feature)}`;
  return {
    required: problem.required.map(name),
    forbidden: problem.forbidden.map(name),
    components: components.map(({ k, support, bound }, at) => {
      const gap = relativeGap(reached[at], bound);
      return {
        k: [...k],
        features: support.filter((feature) => feature > rows).map(name),
        ...(rows > 0 && { rowFeatures: support.filter((feature) => feature <= rows).map(rowName) }),
        objective: reached[at] + 0,
        bound,
        gap: Number.isFinite(gap) ? gap : null,
      };
    }),
  };
}
