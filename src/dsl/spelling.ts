/** Edits from `a` to `b`, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(replaced, row[j - 1] + 1, table[i - 1][j] + 1);
      if (swapped) row[j] = Math.min(row[j], table[i - 2][j - 2] + 1);
    }
    table.push(row);
  }
  return table[a.length][b.length];
}

const LONGEST_COMPARED = 64;

/** The candidate that `word` most likely misspells. A word of one or two letters may differ only in case. */
export function nearest<T extends string>(word: string, candidates: Iterable<T>): T | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  let best: T | undefined;
  let allowed = Math.min(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > allowed) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= allowed) [best, allowed] = [candidate, edits - 1];
  }
  return best;
}
