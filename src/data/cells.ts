/** What one cell means. */
import { quote } from './wording.js';

/** Text; or a number, from a workbook. */
export type Cell = string | number;

/**
 * What a number says about the file's decimal mark. `1.5` and `1,234.5` need a point, and `1,5` a comma. `1.234`
 * and `1,234` are unsure: their mark may be the decimal one, or group thousands.
 */
export const Mark = { none: 0, point: 1, comma: 2, unsurePoint: 3, unsureComma: 4 } as const;

/** Where `readNumber` leaves its second result, since an object for each cell would double the time. */
export interface Reading {
  mark: number;
}

const DECIMAL = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?\s*$/;
const WITH_COMMA = /^[-+]?\d*,\d+(?:e[-+]?\d+)?$/i;
const UNSURE = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([-+]?[1-9]\d{0,2}([,.'’\s])(?:(?:\d{3}\2)*|(?:\d{2},)+)\d{3})(?:(?!\2)([.,])(\d+))?$/;
const MISSING = /^(?:|na|n\/a|#n\/a|<na>|[-+]?nan|null|none|\?|\.|[-–—])$/i;
const INFINITE = /^[-+−]?(?:inf|infinity|∞)$/i;
const FORMULA_ERROR = /^#(?:div\/0|value|ref|name|num|null|spill|calc)[!?]$/i;

/** A number as a spreadsheet displays it: a currency, a percentage, brackets for a loss. */
const DISPLAYED =
  /^[-+−–('<>]?[$€£¥]?\s?[-+−]?(?:\d+(?:[,.'’\s]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:[ed][-+−]?\d+)?\s?[%$€£¥)-]?$/i;

/** Whole numbers of this many digits, and these powers, are exact, so their quotient is correctly rounded. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const [COMMA, MINUS, POINT, ZERO] = [...',-.0'].map((character) => character.charCodeAt(0));

/**
 * `formatted` is meant as a number, but is not read as one. It is kept apart from `text` so that a whole column
 * of percentages is refused, not left out as if it held labels.
 */
export type CellKind = 'number' | 'missing' | 'infinite' | 'formatted' | 'text';

/** The value of a finite number in plain decimal notation, and NaN for anything else. */
export function parseNumber(text: string): number {
  if (!DECIMAL.test(text)) return NaN;
  const value = Number(text);
  return Number.isFinite(value) ? value : NaN;
}

/** The value of a number in any notation that is read, or NaN. An unsure mark is taken as the decimal one. */
export function readNumber(text: string, reading: Reading): number {
  const { length } = text;
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  if (length === start || length - start > EXACT_DIGITS) return readUnusual(text, reading);
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
    else if ((code === POINT || code === COMMA) && markAt < 0 && at > start && at < length - 1) markAt = at;
    else return readUnusual(text, reading);
  }
  if (start > 0) digits = -digits;
  if (markAt < 0) {
    reading.mark = Mark.none;
    return digits;
  }
  const decimals = length - markAt - 1;
  const isUnsure = decimals === 3 && markAt - start <= 3 && text.charCodeAt(start) !== ZERO;
  reading.mark = markOf(text.charCodeAt(markAt) === POINT, isUnsure);
  return digits / POWERS_OF_TEN[decimals];
}

function markOf(isPoint: boolean, isUnsure: boolean): number {
  if (isUnsure) return isPoint ? Mark.unsurePoint : Mark.unsureComma;
  return isPoint ? Mark.point : Mark.comma;
}

function readUnusual(cell: string, reading: Reading): number {
  const isPlain = DECIMAL.test(cell);
  const text = isPlain ? cell.trim() : inAscii(clean(cell));
  let value: number;
  if (isPlain || DECIMAL.test(text)) {
    value = Number(text);
    reading.mark = text.includes('.') ? markOf(true, text.length <= 8 && UNSURE.test(text)) : Mark.none;
  } else if (WITH_COMMA.test(text)) {
    value = Number(text.replace(',', '.'));
    reading.mark = markOf(false, UNSURE.test(text));
  } else {
    const [, whole, grouping, mark, fraction = '0'] = GROUPED.exec(text) ?? [];
    if (whole === undefined) return NaN;
    value = Number(`${whole.replace(/[^-\d]/g, '')}.${fraction}`);
    const isPoint = mark === '.' || grouping === ',';
    reading.mark = isPoint || mark === ',' || grouping === '.' ? markOf(isPoint, false) : Mark.none;
  }
  return Number.isFinite(value) ? value : NaN;
}

/** Typeset minus signs, full-width digits, and the invisible marks of right-to-left text. */
function inAscii(text: string): string {
  return text
    .replace(/[−–‐‑]/g, '-')
    .replace(/[＋-９]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u200b\u200e\u200f]/g, '');
}

/** A cell without the spaces around it, or the quotes that such spaces hid from the parser. */
export function clean(cell: Cell): string {
  if (typeof cell === 'number') return String(cell);
  const text = cell.trim();
  const hidden = cell[0] !== '"' && text.length > 1 && text.startsWith('"') && text.endsWith('"');
  return hidden ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** A copy. The engine keeps a long substring as a view, which would hold its whole chunk of the file in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

const ignored: Reading = { mark: Mark.none };

/** The kind of a cleaned cell. */
export function kindOf(text: string): CellKind {
  if (text === '') return 'missing';
  return Number.isNaN(readNumber(text, ignored)) ? kindOfOther(text) : 'number';
}

/** The kind of a cleaned cell that is known not to be a number. */
export function kindOfOther(text: string): CellKind {
  if (MISSING.test(text)) return 'missing';
  if (INFINITE.test(text) || DECIMAL.test(text)) return 'infinite';
  return DISPLAYED.test(text) || FORMULA_ERROR.test(text) ? 'formatted' : 'text';
}

/** Why a cleaned cell, neither a number nor missing, cannot be used, and what to do. `drop` leaves its column out. */
export function complaintAbout(text: string, drop: string): string {
  if (FORMULA_ERROR.test(text))
    return `${quote(text)} is a spreadsheet's error. Correct the formula, or empty the cell.`;
  switch (kindOf(text)) {
    case 'infinite':
      return `${quote(text)} is not a finite number. Correct it, or remove the row.`;
    case 'formatted':
      return `${quote(text)} is not a plain number. Save numbers without symbols, like -1234.5, or pass ${drop}.`;
    default:
      return `${quote(text)} is not a number, but other cells of the column are. Correct it, or pass ${drop} if the column holds labels.`;
  }
}
