import { showing } from '../../analysis/outputs.js';
import { solveWithNames } from '../../analysis/solve.js';
import type { Rounded, SolveOptions, SolveResult } from '../../analysis/types.js';
import { withCluster } from '../../cluster/with-cluster.js';
import { announce } from '../cluster.js';
import type { OutputFlags } from '../flags.js';
import { formatLoadings } from '../loadings.js';
import { formatGap, formatNumber } from '../numbers.js';
import { formatTable, summaryRows } from '../summary.js';
import { print, printJson, printNotes } from '../terminal.js';
import { formatVariables } from '../variables.js';
import { watch } from '../watch.js';

export async function runSolve(
  model: string,
  { json, ...options }: SolveOptions & OutputFlags,
): Promise<void> {
  let featureNames: readonly string[] | undefined;
  const solve = async (own: SolveOptions): Promise<SolveResult> => {
    const solved = await solveWithNames(model, own);
    featureNames = solved.featureNames;
    return solved.result;
  };
  const solving = watch((hooks) => withCluster({ ...options, ...hooks }, solve, announce));
  await showing(solving, (result) => {
    printNotes(result.notes);
    if (json) printJson(result);
    else print(formatSolve(result, featureNames));
  });
}

function formatSolve(result: SolveResult, featureNames?: readonly string[]): string {
  const variables = formatVariables(result.variables, featureNames);
  const objective = result.objective === null ? [] : [['objective', formatNumber(result.objective)]];
  const sections = [...variables, formatTable([...objective, ...summaryRows(result)])];
  if (result.rounded && !result.relaxation) sections.push(formatRounded(result.rounded));
  return sections.join('\n\n');
}

function formatRounded(rounded: Rounded): string {
  const gap = rounded.gap === null ? '' : `, a gap of ${formatGap(rounded.gap)} to the bound`;
  return `rounded to ${formatNumber(rounded.objective)}${gap}:\n${formatLoadings(rounded)}`;
}
