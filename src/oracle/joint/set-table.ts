/** Distinct sets of `length` features below 2¹⁶, in the order of arrival. Each is held in ascending order. */
export class SetTable {
  size = 0;
  private members: Uint16Array;
  /** Open addressing: 1 + the position of a set, or 0. At most half are in use. */
  private slots = new Int32Array(1024);

  constructor(readonly length: number) {
    this.members = new Uint16Array((length * this.slots.length) / 2);
  }

  at(position: number): number[] {
    const { members, length } = this;
    const set: number[] = [];
    for (let i = 0; i < length; i++) set.push(members[position * length + i]);
    return set;
  }

  /** Adds the union of an ascending set and one more feature. */
  add(set: readonly number[], feature: number): void {
    if (2 * this.size === this.slots.length) this.grow();
    const { members } = this;
    const start = this.size * this.length;
    let at = set.length;
    for (; at > 0 && set[at - 1] > feature; at--) members[start + at] = set[at - 1];
    members[start + at] = feature;
    while (at-- > 0) members[start + at] = set[at];
    if (this.enter(this.size)) this.size++;
  }

  /** Gives the set at this position a slot, unless an equal one has it. */
  private enter(position: number): boolean {
    const { members, slots, length } = this;
    const start = position * length;
    let hash = 0;
    for (let i = 0; i < length; i++) {
      hash = Math.imul(hash + members[start + i] + 1, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; slots[(hash &= slots.length - 1)] > 0; hash++) {
      const other = (slots[hash] - 1) * length;
      let equal = 0;
      while (equal < length && members[start + equal] === members[other + equal]) equal++;
      if (equal === length) return false;
    }
    slots[hash] = position + 1;
    return true;
  }

  private grow(): void {
    const members = new Uint16Array(2 * this.members.length);
    members.set(this.members);
    this.members = members;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let position = 0; position < this.size; position++) this.enter(position);
  }
}
