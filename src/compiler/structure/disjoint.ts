/** Rows on the markers of several components: those of each alone, and those that keep the supports apart. */
import type { SideRow } from '../../problem/problem.js';
import type { Instance, Unknown } from '../flatten/instance.js';
import { TOLERANCE } from '../scalar/magnitude.js';
import { binaryRowsOf } from './binary-rows.js';
import type { Statement } from './terms.js';

export interface Sharing {
  /** Whether the rows let no two markers be 1 at one feature. */
  readonly areDisjoint: boolean;
  /** For each marker, the rows on it alone, with its own columns. */
  readonly own: readonly (readonly SideRow[])[];
  /** The statements that are not linear in the markers, or that tie them by more than being disjoint. */
  readonly rest: readonly Statement[];
}

/** The markers are different vectors of one size. */
export function readSharing(
  statements: readonly Statement[],
  markers: readonly Unknown[],
  instance: Instance,
): Sharing {
  const [[size], count] = [markers[0].sizes, markers.length];
  const componentOf = (column: number): number => Math.floor(column / size);
  const own = markers.map((): SideRow[] => []);
  const exclusions = Array.from({ length: size }, (): number[][] => []);
  const rest = statements.filter((statement) => {
    const { rows, rest: unread } = binaryRowsOf([statement], markers, instance);
    let isOpen = unread.length > 0;
    for (const row of rows) {
      const [components, features] = [row.columns.map(componentOf), row.columns.map((at) => at % size)];
      if (components.every((at) => at === components[0])) {
        own[components[0]].push({ ...row, columns: features });
      } else if (features.every((at) => at === features[0]) && saysAtMostOne(row)) {
        exclusions[features[0]].push(components);
      } else isOpen = true;
    }
    return isOpen;
  });
  return { areDisjoint: exclusions.every((groups) => coversEveryPair(groups, count)), own, rest };
}

function saysAtMostOne({ values, lower, upper }: SideRow): boolean {
  const sorted = values.toSorted((a, b) => a - b);
  const admitsOne = lower <= 0 && sorted[0] > 0 && sorted[sorted.length - 1] <= upper;
  return admitsOne && sorted[0] + sorted[1] > upper * (1 + 4 * TOLERANCE);
}

function coversEveryPair(groups: readonly (readonly number[])[], count: number): boolean {
  if (groups.some(({ length }) => length === count)) return true;
  const pairs = groups.flatMap((group) =>
    group.flatMap((s) => group.filter((t) => s < t).map((t) => s * count + t)),
  );
  return new Set(pairs).size === (count * (count - 1)) / 2;
}
