import { verify, type Verification, type VerifiedComponent } from '../../analysis/certificates/verify.js';
import type { InputOptions } from '../../analysis/types.js';
import { counted } from '../../data/wording.js';
import { EXIT_REJECTED } from '../exit-status.js';
import type { OutputFlags } from '../flags.js';
import { formatDirected, formatGap, formatSeconds } from '../numbers.js';
import { formatTable, type Row } from '../summary.js';
import { print, printable, printError, printJson, printNotes } from '../terminal.js';

const PROBLEMS = {
  correlation: 'sparse PCA of the correlation matrix',
  covariance: 'sparse PCA of the covariance matrix',
  symmetric: 'sparse PCA of the matrix as it is',
  rectangular: 'sparse singular vectors of the matrix as it is',
};

export async function runVerify(
  certificate: string,
  data: string,
  { json, ...options }: InputOptions & OutputFlags,
): Promise<void> {
  const result = await verify(certificate, data, options);
  if (result.valid) printNotes(result.notes);
  else process.exitCode = EXIT_REJECTED;
  if (json) printJson(result);
  else if (result.valid) print(formatVerified(result));
  else printError(printable(`rejected: ${certificate}: ${result.reason}.`));
}

/** It spells out the problem, since a true proof about another problem would mislead. */
function formatVerified(result: Extract<Verification, { valid: true }>): string {
  const { matrix, read, required, forbidden, components, seconds } = result;
  const options = Object.entries(read).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
  const problem = [
    ['problem', PROBLEMS[matrix]],
    ...listed('read with', options),
    ...listed('required', required),
    ...listed('forbidden', forbidden),
  ];
  const rows = components.flatMap((component, at) => [
    ['', ''],
    ...(components.length > 1 ? [['component', at > 0 ? `${at + 1}, given those before it` : '1']] : []),
    ...rowsOf(component, at),
  ]);
  return formatTable([...problem, ...rows, ['', ''], ['status', `verified in ${formatSeconds(seconds)}`]]);
}

function rowsOf({ k, features, rowFeatures, objective, bound, gap }: VerifiedComponent, at: number): Row[] {
  const limit = rowFeatures
    ? `${counted(k[0], 'row')} and ${counted(k[1], 'column')}`
    : counted(k[0], 'feature');
  const figure = rowFeatures ? 'singular value' : at > 0 ? 'adjusted variance' : 'variance';
  return [
    ...listed('rows', rowFeatures ?? []),
    ...listed(rowFeatures ? 'columns' : 'features', features),
    [figure, `at least ${formatDirected(objective, 'down')}`],
    ['bound', `${formatDirected(bound, 'up')}, for any ${limit}`],
    ...(gap === null ? [] : [['gap', formatGap(gap)]]),
  ];
}

function listed(label: string, items: readonly (string | number)[]): Row[] {
  return items.length > 0 ? [[label, printable(items.join(', '))]] : [];
}
