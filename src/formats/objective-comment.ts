/**
 * Solvers disagree on how MPS states a sense and on how LP and MPS state a constant, and SDPA has neither. So
 * the file gets a plain linear objective, and a comment such as `spca: maximize 3 - objective` holds the rest.
 */
import type { Affine } from '../problem/conic.js';
import { numeral } from './output.js';
import { oriented, type Program, type Sense } from './program.js';
import type { Source } from './source.js';

export interface FileObjective {
  /** To be optimised in the file's sense. Its constant is 0. */
  readonly objective: Affine;
  readonly comments: string[];
  readonly notes: string[];
}

export function fileObjective({ problem, sense }: Program, fileSense: Sense, mark: string): FileObjective {
  const objective = { ...oriented(problem.objective, fileSense), constant: 0 };
  const { constant } = oriented(problem.objective, sense);
  const same = sense === fileSense;
  if (same && constant === 0) return { objective, comments: [], notes: [] };

  const sign = same ? '+' : '-';
  const changes = [
    ...(same ? [] : ['minimises the negated objective']),
    ...(constant === 0 ? [] : ["leaves out the objective's constant"]),
  ];
  const value = constant === 0 ? '-v' : `${constant} ${sign} v`;
  return {
    objective,
    comments: [`${mark} spca: ${sense} ${numeral(constant)} ${sign} objective`],
    notes: [
      `The file ${changes.join(' and ')}: where another solver reports v, the model's value is ${value}.`,
    ],
  };
}

/** The program that was exported, given the one that the file states. */
export function restoreObjective(stated: Program, source: Source, mark: string): Program {
  const prefix = `${mark} spca: `;
  const at = source.lines.findIndex((line) => line.startsWith(prefix));
  if (at < 0) return stated;
  source.line = at + 1;
  const comment = source.lines[at].trimEnd();
  const match = /^(maximize|minimize) (\S+) ([+-]) objective$/.exec(comment.slice(prefix.length));
  if (!match) source.expected(`a comment such as '${prefix}maximize 0 - objective'`, comment);

  const sense = match[1] as Sense;
  if ((sense === stated.sense) !== (match[3] === '+')) {
    source.fail(
      `this comment contradicts the file's sense, which is to ${stated.sense}. Correct or delete it.`,
    );
  }
  const { objective } = stated.problem;
  const shift = source.number(match[2]);
  const constant = source.finite(objective.constant + (sense === 'maximize' ? shift : -shift));
  return { sense, problem: { ...stated.problem, objective: { ...objective, constant } } };
}
