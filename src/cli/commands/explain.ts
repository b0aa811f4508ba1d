import { explain } from '../../analysis/explain.js';
import type { ExplainOptions, Explanation } from '../../analysis/types.js';
import type { OutputFlags } from '../flags.js';
import { formatTable } from '../summary.js';
import { print, printable, printJson, printNotes } from '../terminal.js';

export async function runExplain(
  model: string,
  { json, ...options }: ExplainOptions & OutputFlags,
): Promise<void> {
  const explanation = await explain(model, options);
  printNotes(explanation.notes);
  if (json) printJson(explanation);
  else print(formatExplanation(explanation));
}

function formatExplanation(explanation: Explanation): string {
  const { passes, route, reason, backend, backendReason, diagnostics, standIns } = explanation;
  const steps = passes.map(({ name, effect, summary }) => [name, effect, printable(summary)]);
  const sections = [
    formatTable([['pass', 'effect', 'summary'], ...steps]),
    formatTable([
      ['route', route],
      ['reason', printable(reason)],
      ...(backend === null ? [] : [['back end', `${backend}: ${backendReason}`]]),
    ]),
    ...diagnostics.map(
      ({ file, line, column, message, help }) => `${file}:${line}:${column}: ${message}\n  help: ${help}`,
    ),
  ];
  if (standIns.length > 0) {
    sections.push(
      `Stand-in values were used for ${standIns.join(', ')}. The route can depend on the data: give yours with --data, --cor, --cov and --set.`,
    );
  }
  return sections.join('\n\n');
}
