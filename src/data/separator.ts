/** Which separator the first lines of a file use. */
import { kindOf } from './cells.js';
import { SEPARATORS } from './input-options.js';

const MOST_LINES = 24;
const MOST_CELLS = 400;

/**
 * The separator that leaves the most digits in cells that are numbers, on lines of equal width. Counting separators
 * would not do: `1,5;2,5` has more commas than semicolons. The earlier of `SEPARATORS` wins a tie.
 */
export function chooseSeparator(sample: string): string {
  const all = sample
    // A quoted cell is one cell whatever it holds.
    .replace(/"[^"]*"/g, (cell) => (kindOf(cell.slice(1, -1).trim()) === 'number' ? '0' : 'text'))
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => /[^\s,;|]/.test(line));
  // The last lines are the least likely to be titles.
  const lines = all.slice(-MOST_LINES);
  const present = [...SEPARATORS.values()].filter((separator) =>
    lines.some((line) => line.includes(separator)),
  );
  if (present.length < 2 && present[0] !== ' ') return present[0] ?? ',';
  const scores = present.map((separator) => scoreOf(lines, separator));
  const best = Math.max(...scores);
  if (best === 0) return present.find((separator) => separator !== ' ') ?? ',';
  // A column of text may hold more digits than the data, but its header is then not split along with it.
  const rivals = present.slice(0, scores.indexOf(best));
  return rivals.find((rival, at) => scores[at] > 0 && isHeadedTable(all, rival)) ?? present[rivals.length];
}

function isHeadedTable([first, ...rest]: readonly string[], separator: string): boolean {
  const names = first.split(separator);
  // A tab after another separator is only padding.
  return (
    !names.some((name) => kindOf(name.trim()) === 'number' || /[,;|]$/.test(name)) &&
    rest.every((line) => line.split(separator).length === names.length)
  );
}

function scoreOf(lines: readonly string[], separator: string): number {
  const digitsByWidth = new Map<number, number>();
  for (const line of lines) {
    const cells = line.split(separator === ' ' ? /[ \t]+/ : separator);
    if (cells.length < 2) continue;
    let digits = digitsByWidth.get(cells.length) ?? 0;
    for (const cell of cells.slice(0, MOST_CELLS)) {
      if (kindOf(cell.trim()) === 'number') digits += cell.replace(/\D/g, '').length;
    }
    digitsByWidth.set(cells.length, digits);
  }
  return Math.max(0, ...digitsByWidth.values());
}
