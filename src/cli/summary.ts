/** The lines that the reports of `fit` and `solve` share. */
import type { Progress, Result } from '../analysis/types.js';
import { counted } from '../data/wording.js';
import { formatDirected, formatGap, formatSeconds } from './numbers.js';

export type Row = readonly string[];

/** Columns two spaces apart; those listed in `right` are aligned on the right. */
export function formatTable(rows: readonly Row[], right: readonly number[] = []): string {
  const widths = rows[0].map((_, at) => rows.reduce((widest, row) => Math.max(widest, row[at].length), 0));
  const pad = (cell: string, at: number): string =>
    right.includes(at) ? cell.padStart(widths[at]) : cell.padEnd(widths[at]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** Rounded away from the objective: up for a maximum, down for a minimum. */
export function formatBound({ bound, sense }: Pick<Progress, 'bound' | 'sense'>): string {
  if (bound === null) return 'none';
  return formatDirected(bound, sense === 'minimize' ? 'down' : 'up');
}

export function summaryRows(result: Result): Row[] {
  const { status, bound, gap, boundKind, backend, nodes, cuts, seconds } = result;
  const verdict: Row = ['status', `${status}: ${meaningOf(result)}`];
  if (status === 'infeasible' || status === 'unbounded') return [verdict];
  const effort =
    backend === 'native'
      ? counted(nodes, 'node')
      : `${backend}, ${counted(nodes, 'node')} and ${counted(cuts, 'cut')}`;
  return [
    ...(bound === null ? [] : [['bound', `${formatBound(result)} (${boundKind})`]]),
    ...(gap === null ? [] : [['gap', formatGap(gap)]]),
    verdict,
    ['search', `${effort} in ${formatSeconds(seconds)}`],
  ];
}

function meaningOf({ status, method, objective, bound, relaxation }: Result): string {
  switch (status) {
    case 'optimal':
      return 'no answer is better by more than the gap';
    case 'feasible':
      if (bound === null) return 'each step has its own proof, but the set as a whole has none';
      return method === 'exact'
        ? 'the search is complete, and only rounding error keeps the gap open'
        : `found by ${relaxation ? `rounding a relaxation (${relaxation})` : `the ${method} heuristic`}; --method exact closes the gap`;
    case 'limit':
      return objective === null
        ? 'stopped before a feasible point was found'
        : `stopped early; this is the best answer so far${bound === null ? '' : ', and the bound holds'}`;
    case 'infeasible':
      return 'no point meets all the constraints';
    case 'unbounded':
      return 'the objective can be improved without limit';
  }
}
