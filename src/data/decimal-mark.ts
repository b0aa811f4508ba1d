/** One decimal mark for a whole file: the user's, or the one that its numbers prove. */
import { earliest, type Sighting, type Tally } from './cell-grid.js';
import { Mark } from './cells.js';
import { DataError } from './data-error.js';
import type { InputOptions } from './input-options.js';
import { quote } from './wording.js';

export interface MarkContext extends Pick<InputOptions, 'decimal'> {
  /** Semicolons are the separator of the countries that write a thousand as 1.000. */
  readonly hasSemicolons: boolean;
  readonly placeOf: (cell: Sighting) => string;
  readonly notes: string[];
}

/** The unsure mark, if any, that groups thousands in these columns. */
export function groupingMark(
  tallies: readonly Tally[],
  { decimal, hasSemicolons, placeOf, notes }: MarkContext,
): number | undefined {
  const first = (mark: number): Sighting | undefined => earliest(tallies.map(({ marks }) => marks[mark]));
  const count = (mark: number): number =>
    tallies.reduce((sum, { marks }) => sum + (marks[mark]?.count ?? 0), 0);
  const [point, comma] = [first(Mark.point), first(Mark.comma)];

  if (decimal === undefined && !point && !comma) {
    const unsure = first(Mark.unsureComma) ?? (hasSemicolons ? first(Mark.unsurePoint) : undefined);
    if (!unsure) return undefined;
    const [own, other] = unsure.text.includes(',') ? ['comma', 'point'] : ['point', 'comma'];
    throw new DataError(
      `${placeOf(unsure)}: ${quote(unsure.text)} may have a decimal ${own} or a thousands separator, and no other number tells which. Pass --decimal ${own} for ${unsure.text.replace(',', '.')}, or --decimal ${other} for ${unsure.text.replace(/[.,]/, '')}.`,
    );
  }

  const isComma = decimal ? decimal === ',' || decimal === 'comma' : count(Mark.comma) > count(Mark.point);
  const [name, otherName] = isComma ? ['comma', 'point'] : ['point', 'comma'];
  const [witness, stray] = isComma ? [comma, point] : [point, comma];
  const reason = decimal
    ? `--decimal gives a ${name}`
    : `${quote(witness!.text)} on line ${witness!.line} has a decimal ${name}`;
  if (stray) {
    throw new DataError(
      `${placeOf(stray)}: ${quote(stray.text)} is written for a decimal ${otherName}, but ${reason}. Use one mark throughout, or pass --drop ${stray.column + 1}.`,
    );
  }
  const grouping = isComma ? Mark.unsurePoint : Mark.unsureComma;
  const grouped = first(grouping);
  if (grouped && !decimal) {
    notes.push(
      `${placeOf(grouped)}: ${quote(grouped.text)} is read as ${grouped.text.replace(/[.,]/, '')}, since ${reason}. Pass --decimal ${name} to confirm.`,
    );
  }
  return grouping;
}
