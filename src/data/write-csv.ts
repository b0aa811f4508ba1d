import Papa from 'papaparse';

/** What a spreadsheet would run as a formula. */
const ACTIVE_TEXT = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r]/u;

/** Numbers keep every digit. Text that a spreadsheet would run gets an apostrophe in front. */
export function csvOf(rows: readonly (readonly (string | number | null)[])[]): string {
  return `${Papa.unparse(rows as unknown[][], { escapeFormulae: ACTIVE_TEXT, newline: '\n' })}\n`;
}
