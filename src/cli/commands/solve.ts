import { solveWithNames } from '../../analysis/solve.js';
import type { SolveOptions, SolveResult } from '../../analysis/types.js';
import type { OutputFlags } from '../flags.js';
import { formatNumber } from '../numbers.js';
import { formatTable, summaryRows } from '../summary.js';
import { print, printJson, printNotes } from '../terminal.js';
import { formatVariables } from '../variables.js';
import { watch } from '../watch.js';

export async function runSolve(
  model: string,
  { json, ...options }: SolveOptions & OutputFlags,
): Promise<void> {
  const { result, featureNames } = await watch((hooks) => solveWithNames(model, { ...options, ...hooks }));
  printNotes(result.notes);
  if (json) printJson(result);
  else print(formatSolve(result, featureNames));
}

function formatSolve(result: SolveResult, featureNames?: readonly string[]): string {
  const variables = formatVariables(result.variables, featureNames);
  const objective = result.objective === null ? [] : [['objective', formatNumber(result.objective)]];
  return [...variables, formatTable([...objective, ...summaryRows(result)])].join('\n\n');
}
