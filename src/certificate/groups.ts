import { demand, type Problem } from './format.js';

/** A support is allowed if it takes from each group no more features than that has room for. */
export interface Groups {
  readonly groupOf: Uint8Array;
  readonly room: readonly number[];
}

const REQUIRED = 2;
const FORBIDDEN = 3;

/**
 * Groups 0 and 1 are the sides of a rectangular matrix, which has `rows` features on the first; any other matrix has
 * only group 0. A required feature takes its room along to a group of its own.
 */
export function groupsOf(problem: Problem, k: readonly number[], size: number, rows: number): Groups {
  const isRectangular = problem.matrix === 'rectangular';
  demand(k.length === (isRectangular ? 2 : 1), '"k" has the wrong number of sizes');
  const groupOf = new Uint8Array(size).fill(1, isRectangular ? rows : size);
  const room = [k[0], k[1] ?? 0, problem.required.length, 0];
  [...problem.required, ...problem.forbidden].forEach((feature, at) => {
    demand(groupOf[feature - 1] < REQUIRED, `feature ${feature} is listed twice, or is not in the data`);
    const isRequired = at < problem.required.length;
    if (isRequired) demand(--room[groupOf[feature - 1]] >= 0, 'more features are required than k allows');
    groupOf[feature - 1] = isRequired ? REQUIRED : FORBIDDEN;
  });
  return { groupOf, room };
}

/** k: the size of the largest allowed support. */
export function cardinalityOf(groups: Groups): number {
  return picksOf(groups, groups.groupOf.keys()).reduce((sum, count) => sum + count);
}

/** How many of these features each group has. */
export function headcount({ groupOf, room }: Groups, features: Iterable<number>): number[] {
  const counts = room.map(() => 0);
  for (const feature of features) counts[groupOf[feature]]++;
  return counts;
}

/** How many of these features each group can give. */
export function picksOf(groups: Groups, features: Iterable<number>): number[] {
  return headcount(groups, features).map((count, group) => Math.min(count, groups.room[group]));
}
