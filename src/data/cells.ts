/** What the text of one cell means. */
import { quote } from './wording.js';

const DECIMAL = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?\s*$/;
const MISSING = /^(?:|na|n\/a|#n\/a|<na>|[-+]?nan|null|none|\?|\.|-)$/i;
const INFINITE = /^[-+]?(?:inf|infinity|∞)$/i;
const DECIMAL_COMMA = /^[-+]?\d*,\d+(?:e[-+]?\d+)?$/i;

/** A number as a spreadsheet displays it: a decimal comma, grouped digits, a currency, a percentage. */
const DISPLAYED =
  /^[-+−–(']?[$€£¥]?\s?[-+−]?(?:\d+(?:[,.'’\s]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:[ed][-+−]?\d+)?\s?[%$€£¥)-]?$/i;

/**
 * `formatted` is a number in a notation that is not read. It is kept apart from `text` so that a whole column
 * of decimal commas is refused, not left out as if it held labels.
 */
export type CellKind = 'number' | 'missing' | 'infinite' | 'formatted' | 'text';

/** The value of a finite number in decimal notation, and NaN for anything else. */
export function parseNumber(text: string): number {
  if (!DECIMAL.test(text)) return NaN;
  const value = Number(text);
  return Number.isFinite(value) ? value : NaN;
}

/** A cell without the spaces around it, or the quotes that such spaces hid from the parser. */
export function clean(cell: string): string {
  const text = cell.trim();
  const hidden = cell[0] !== '"' && text.length > 1 && text.startsWith('"') && text.endsWith('"');
  return hidden ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** The kind of a cleaned cell. */
export function kindOf(text: string): CellKind {
  if (DECIMAL.test(text)) return Number.isFinite(Number(text)) ? 'number' : 'infinite';
  if (MISSING.test(text)) return 'missing';
  if (INFINITE.test(text)) return 'infinite';
  return DISPLAYED.test(text) ? 'formatted' : 'text';
}

/** Why a cleaned cell is not a number, and what to do. */
export function complaintAbout(text: string): string {
  switch (kindOf(text)) {
    case 'missing':
      return `${text ? `${quote(text)} is a missing value` : 'the cell is empty'}. Fill it in, or remove the row.`;
    case 'infinite':
      return `${quote(text)} is not a finite number. Correct it, or remove the row.`;
    case 'formatted':
      return DECIMAL_COMMA.test(text)
        ? `${quote(text)} has a decimal comma or a thousands separator. Save numbers with a decimal point and no grouping, like 1234.5.`
        : `${quote(text)} is not a plain number. Save numbers without grouping or symbols, like -1234.5.`;
    default:
      return `${quote(text)} is not a number, but other cells of the column are. Correct it, or remove the column if it holds labels.`;
  }
}
