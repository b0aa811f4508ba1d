/** What a file holds, and how reading or writing one fails. */
import type { Affine, ConicProblem } from '../problem/conic.js';

export type Sense = 'maximize' | 'minimize';

/** `problem` always maximises: where `sense` is `minimize`, its objective is the negation of the file's. */
export interface Program {
  readonly problem: ConicProblem;
  readonly sense: Sense;
}

export interface Written {
  readonly text: string;
  /** What the user must know to interpret another solver's answer. */
  readonly notes: string[];
}

/** A file that cannot be read, or a program that a format cannot hold. The message says what to do. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}

/** Subtraction from 0 never gives −0. */
export function negated({ columns, values, constant }: Affine): Affine {
  return { columns, values: values.map((value) => 0 - value), constant: 0 - constant };
}

/** Takes an objective in the given sense to one that is maximised, and back again. */
export function oriented(objective: Affine, sense: Sense): Affine {
  return sense === 'maximize' ? objective : negated(objective);
}
