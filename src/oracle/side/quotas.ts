import type { Node } from '../node.js';
import { Assignment, FREE } from './assignment.js';
import type { Side } from './rows.js';

type Undecided = Pick<Node, 'features' | 'size' | 'picks'>;

/**
 * What the rows leave to a node, in a form that a bound can use: disjoint groups that each admit so many features,
 * and one knapsack. Every row gives a knapsack, whose room is its slack and whose costs are its positive terms on
 * undecided features. One with equal costs is a group. Arrays run over the node's positions.
 */
export class Quotas {
  /** No more of the node's features can be marked together. */
  most = 0;
  /** Group 0 holds the features of no group, and has no limit. */
  groupCount = 1;
  readonly groups: Int32Array;
  readonly capacities: Int32Array;
  /** Infinity, with no costs, where there is no knapsack. */
  room = Infinity;
  readonly costs: Float64Array;
  /** The positions by ascending cost. */
  readonly order: Int32Array;
  /** Of each column of z in the node; −1 for the others. */
  private readonly positions: Int32Array;
  /** The positions that the row last gathered charges for, the cheapest first, and their costs. */
  private readonly members: Int32Array;
  private readonly charges: Float64Array;

  constructor(
    size: number,
    private readonly assignment?: Assignment,
  ) {
    this.groups = new Int32Array(size);
    this.capacities = new Int32Array(size + 1).fill(size + 1);
    this.costs = new Float64Array(size);
    this.order = Int32Array.from(this.groups.keys());
    this.positions = new Int32Array(assignment?.states.length ?? 0).fill(-1);
    this.members = new Int32Array(size);
    this.charges = new Float64Array(size);
  }

  /** Whether they say more than the node's picks do. */
  get bind(): boolean {
    return this.groupCount > 1 || this.room < Infinity;
  }

  /** With the included features assumed, and none left in the node that this rules out. Lowers the node's picks. */
  read(node: Undecided): void {
    const { positions, charges } = this;
    const assignment = this.assignment!;
    const { features, size } = node;
    for (let i = 0; i < size; i++) positions[features[i]] = i;
    this.groups.fill(0, 0, size);
    this.groupCount = 1;
    this.most = size;
    let grouped = size;
    let tightest = -1;
    let tightness = 0;
    for (let row = 0; row < assignment.rows.length; row++) {
      const count = this.gather(row);
      if (count < 2) continue;
      const room = assignment.slack(assignment.rows[row]);
      let fitting = 0;
      for (let spent = 0; fitting < count && (spent += charges[fitting]) <= room;) fitting++;
      this.most = Math.min(this.most, size - count + fitting);
      const isEven = charges[0] === charges[count - 1];
      if (isEven && (fitting >= Math.min(count, node.picks) || count === size)) continue;
      const taken = isEven ? this.addGroup(count, fitting) : 0;
      grouped -= Math.max(0, taken - fitting);
      const pressure = taken < count ? this.pressure(count, room, node) : 0;
      if (pressure > tightness) [tightest, tightness] = [row, pressure];
    }
    this.most = Math.min(this.most, grouped);
    node.picks = Math.max(1, Math.min(node.picks, this.most));
    this.setKnapsack(tightest, size);
    for (let i = 0; i < size; i++) positions[features[i]] = -1;
  }

  private gather(row: number): number {
    const { positions, members, charges } = this;
    const assignment = this.assignment!;
    const { columns, values } = assignment.rows[row];
    let count = 0;
    for (let t = 0; t < columns.length; t++) {
      if (values[t] < 0 || positions[columns[t]] < 0 || assignment.states[columns[t]] !== FREE) continue;
      members[count] = positions[columns[t]];
      charges[count++] = values[t];
    }
    assignment.work += 8 + 2 * columns.length;
    return count;
  }

  /** Makes a group of the members that have none, unless they all fit. Returns its size. */
  private addGroup(count: number, capacity: number): number {
    const { groups, members } = this;
    let taken = 0;
    for (let t = 0; t < count; t++) if (groups[members[t]] === 0) taken++;
    if (taken <= capacity) return 0;
    for (let t = 0; t < count; t++) groups[members[t]] ||= this.groupCount;
    this.capacities[this.groupCount++] = capacity;
    return taken;
  }

  /** The share of the room that a feature takes on average; 0 where even the dearest picks fit. */
  private pressure(count: number, room: number, { picks }: Undecided): number {
    let total = 0;
    let dearest = 0;
    for (let t = count - 1; t >= 0; t--) {
      total += this.charges[t];
      if (t >= count - picks) dearest = total;
    }
    return dearest > room ? total / room : 0;
  }

  private setKnapsack(row: number, size: number): void {
    const { costs, order, members } = this;
    const assignment = this.assignment!;
    const count = row < 0 ? 0 : this.gather(row);
    this.room = row < 0 ? Infinity : assignment.slack(assignment.rows[row]);
    costs.fill(0, 0, size);
    for (let t = 0; t < count; t++) costs[(order[size - count + t] = members[t])] = this.charges[t];
    for (let i = 0, at = 0; i < size; i++) if (costs[i] === 0) order[at++] = i;
  }
}

/** A bound on how many of the features any feasible z marks. */
export function mostMarked(side: Side, featureCount: number): number {
  const assignment = new Assignment(side);
  const features = Int32Array.from({ length: featureCount }, (_, feature) => feature).filter(
    (feature) => assignment.states[feature] !== 0,
  );
  const quotas = new Quotas(featureCount, assignment);
  quotas.read({ features, size: features.length, picks: features.length });
  return quotas.most;
}
