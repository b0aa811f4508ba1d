/** One decimal mark for a whole file: the user's, or the one that its numbers prove. */
import { earliest, type Sighting, type Tally } from './cell-grid.js';
import { Mark, readNumber, type Reading } from './cells.js';
import { DataError } from './data-error.js';
import type { InputOptions } from './input-options.js';
import type { SampledRecord } from './layout.js';
import { quote } from './wording.js';

export interface MarkContext extends Pick<InputOptions, 'decimal'> {
  /** Absent for a workbook. */
  readonly separator?: string;
  readonly markElsewhere?: 'point' | 'comma';
  readonly rows: number;
  readonly placeOf: (cell: Sighting) => string;
  readonly notes: string[];
  /** The unsure marks that were taken as decimal ones in rows that are gone. */
  readonly assumedDecimal?: ReadonlySet<number>;
}

/** The unsure mark that groups thousands, once the decimal mark is given or proved. */
export function groupingSoFar(
  tallies: readonly Tally[],
  decimal: InputOptions['decimal'],
): number | undefined {
  const count = (mark: number): number =>
    tallies.reduce((sum, { marks }) => sum + (marks[mark]?.count ?? 0), 0);
  const [points, commas] = [count(Mark.point), count(Mark.comma)];
  if (decimal === undefined && points + commas === 0) return undefined;
  const isComma = decimal ? decimal === ',' || decimal === 'comma' : commas > points;
  return isComma ? Mark.unsurePoint : Mark.unsureComma;
}

/** The unsure mark, if any, that groups thousands in these columns. */
export function groupingMark(tallies: readonly Tally[], context: MarkContext): number | undefined {
  const { decimal, placeOf, notes } = context;
  const first = (mark: number): Sighting | undefined => earliest(tallies.map(({ marks }) => marks[mark]));
  const [point, comma] = [first(Mark.point), first(Mark.comma)];

  const grouping = groupingSoFar(tallies, decimal);
  if (grouping === undefined) {
    checkUnsure(tallies, first(Mark.unsurePoint), first(Mark.unsureComma), context);
    return undefined;
  }

  const isComma = grouping === Mark.unsurePoint;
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
  const grouped = first(grouping);
  if (grouped && context.assumedDecimal?.has(grouping)) {
    throw new DataError(
      `${placeOf(grouped)}: ${quote(grouped.text)} was read with a decimal ${otherName}, but ${reason}, and the rows of so tall a table are not kept to be read again. Pass --decimal ${name} to read it as ${grouped.text.replace(/[.,]/, '')}.`,
    );
  }
  if (grouped && !decimal) {
    notes.push(
      `${placeOf(grouped)}: ${quote(grouped.text)} is read as ${grouped.text.replace(/[.,]/, '')}, since ${reason}. Pass --decimal ${name} to confirm.`,
    );
  }
  return grouping;
}

/** With no number to prove it, a mark is taken as the decimal one only where nothing speaks against that. */
function checkUnsure(
  tallies: readonly Tally[],
  point: Sighting | undefined,
  comma: Sighting | undefined,
  { separator, markElsewhere, rows, placeOf, notes }: MarkContext,
): void {
  // Semicolons are the separator of the countries that write a thousand as 1.000.
  const usual = separator === ',' ? 'point' : (markElsewhere ?? (separator === ';' ? undefined : 'point'));
  const unsure = (usual === 'comma' ? undefined : comma) ?? (usual === 'point' ? undefined : point);
  if (unsure) {
    const [own, other] = unsure === comma ? ['comma', 'point'] : ['point', 'comma'];
    throw new DataError(
      `${placeOf(unsure)}: ${quote(unsure.text)} may have a decimal ${own} or a thousands separator, and no other number that is read tells which. Pass --decimal ${own} for ${unsure.text.replace(',', '.')}, or --decimal ${other} for ${unsure.text.replace(/[.,]/, '')}.`,
    );
  }
  if (markElsewhere || separator === undefined) return;
  // Counts with grouped thousands look just so: 987 beside 1.065, and never 1.06.
  const amongWhole = tallies
    .map(({ marks, missing }) => ({ cell: marks[Mark.unsurePoint], gaps: missing?.count ?? 0 }))
    .find(({ cell, gaps }) => cell && cell.count + gaps < rows)?.cell;
  if (amongWhole && separator !== ',') {
    notes.push(
      `${placeOf(amongWhole)}: ${quote(amongWhole.text)} is read with a decimal point. Pass --decimal point to confirm, or --decimal comma if the point groups thousands.`,
    );
  }
}

/** Choosing a few columns must not hide what the others say about the file's notation. */
export function markOutside(
  columns: readonly number[],
  body: readonly SampledRecord[],
): MarkContext['markElsewhere'] {
  const chosen = new Set(columns);
  const reading: Reading = { mark: Mark.none };
  let balance = 0;
  for (const { cells } of body) {
    cells.forEach((cell, column) => {
      if (chosen.has(column) || Number.isNaN(readNumber(cell, reading))) return;
      balance += Number(reading.mark === Mark.point) - Number(reading.mark === Mark.comma);
    });
  }
  return balance === 0 ? undefined : balance > 0 ? 'point' : 'comma';
}
