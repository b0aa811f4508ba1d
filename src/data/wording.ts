/** Pieces of messages about users' data. */

const LONGEST_QUOTE = 40;
const MOST_LISTED = 5;

/** A user's text in quotes, on one line and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}

/** `1 row`, `2 rows`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A column by its name, or by its number where it has none. */
export function labelOf(column: string | number): string {
  return typeof column === 'string' ? quote(column) : String(column);
}

/** The first few columns, and how many more there are. */
export function listColumns(columns: readonly (string | number)[]): string {
  const shown = columns.slice(0, MOST_LISTED).map(labelOf).join(', ');
  const list = `${columns.length === 1 ? 'column' : 'columns'} ${shown}`;
  return columns.length > MOST_LISTED ? `${list} and ${columns.length - MOST_LISTED} more` : list;
}
