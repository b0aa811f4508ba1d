import type { Quotas } from './quotas.js';

/**
 * The most valuable choice of at most `rank` of the positions offered, within the capacities of the groups. Such
 * choices form a matroid, so it is enough to let each newcomer replace the least of those that stand in its way.
 */
export class Basket {
  size = 0;
  /** Descending. */
  readonly values: Float64Array;
  readonly members: Int32Array;
  /** An offer must exceed this, and the floor of its group. */
  floor = 0;
  readonly groupFloors: Float64Array;
  private readonly vacancies: Int32Array;
  private rank = 0;

  constructor(private readonly quotas: Quotas) {
    const { length } = quotas.capacities;
    this.values = new Float64Array(length);
    this.members = new Int32Array(length);
    this.groupFloors = new Float64Array(length);
    this.vacancies = new Int32Array(length);
  }

  /** Empties it, for choices that go with the position `owner`. */
  reset(rank: number, owner: number): void {
    const { vacancies, groupFloors } = this;
    const { capacities, groups, groupCount } = this.quotas;
    this.rank = rank;
    this.size = this.floor = 0;
    for (let group = 0; group < groupCount; group++) {
      vacancies[group] = capacities[group] - (group === groups[owner] ? 1 : 0);
      groupFloors[group] = vacancies[group] > 0 ? 0 : Infinity;
    }
  }

  /** For a value above both floors. */
  add(position: number, value: number): void {
    const { values, members, vacancies } = this;
    const { groups } = this.quotas;
    const group = groups[position];
    let at = this.size;
    if (vacancies[group] === 0) at = this.leastOf(group);
    else {
      if (at === this.rank) vacancies[groups[members[--at]]]++;
      else this.size++;
      vacancies[group]--;
    }
    for (; at > 0 && values[at - 1] < value; at--) {
      values[at] = values[at - 1];
      members[at] = members[at - 1];
    }
    values[at] = value;
    members[at] = position;
    if (this.size === this.rank) this.floor = values[this.size - 1];
    if (vacancies[group] === 0) this.groupFloors[group] = values[this.leastOf(group)];
  }

  /** The sum of the rank − 1 largest values. With `floor`, it makes the whole. */
  get lead(): number {
    let sum = 0;
    for (let at = Math.min(this.size, this.rank - 1) - 1; at >= 0; at--) sum += this.values[at];
    return sum;
  }

  get cost(): number {
    let sum = 0;
    for (let at = 0; at < this.size; at++) sum += this.quotas.costs[this.members[at]];
    return sum;
  }

  private leastOf(group: number): number {
    let at = this.size - 1;
    while (this.quotas.groups[this.members[at]] !== group) at--;
    return at;
  }
}
