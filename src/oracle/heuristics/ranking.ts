/** The positions of the `count` largest scores, largest first; the earlier position wins a tie. */
export function largestPositions(scores: Float64Array, count: number): number[] {
  const ranked: number[] = [];
  if (count >= scores.length / 4) {
    for (let position = 0; position < scores.length; position++) ranked.push(position);
    return ranked.sort((left, right) => scores[right] - scores[left] || left - right).slice(0, count);
  }
  for (let position = 0; position < scores.length; position++) {
    const score = scores[position];
    if (ranked.length === count && score <= scores[ranked[count - 1]]) continue;
    let at = Math.min(ranked.length, count - 1);
    for (; at > 0 && scores[ranked[at - 1]] < score; at--) ranked[at] = ranked[at - 1];
    ranked[at] = position;
  }
  return ranked;
}

/** λmax of [[first, between], [between, second]]. */
export function largerEigenvalue(first: number, second: number, between: number): number {
  const half = (first - second) / 2;
  return (first + second) / 2 + Math.sqrt(half * half + between * between);
}
