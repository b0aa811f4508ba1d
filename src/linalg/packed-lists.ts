/** Row lists outside a workspace, so that another thread or machine need not repeat the pass that found them. */
import type { Operator } from './operator.js';
import type { RowLists } from './row-lists.js';

export interface PackedLists {
  readonly length: number;
  /** The values, columns, counts and floors, as 32-bit words. A row has `length` slots here, not twice as many. */
  readonly parts: readonly Int32Array[];
  readonly margins: Float64Array;
}

/** Views of the four arrays that the header points to. */
function partsOf({ workspace }: Operator, { header, length, margins }: RowLists): Int32Array[] {
  const { buffer } = workspace.memory;
  return Array.from(
    new Uint32Array(buffer, header + 4, 4),
    (address, part) => new Int32Array(buffer, address, margins.length * (part < 2 ? 2 * length : 1)),
  );
}

export function packLists(operator: Operator, lists: RowLists): PackedLists {
  const { length, margins } = lists;
  const [values, columns, counts, floors] = partsOf(operator, lists);
  // The slots past a row's count hold leftovers, which would change the hash of the data from run to run.
  const packed = (slots: Int32Array): Int32Array => {
    const result = new Int32Array(counts.length * length);
    counts.forEach((count, row) =>
      result.set(slots.subarray(2 * length * row, 2 * length * row + count), length * row),
    );
    return result;
  };
  return {
    length,
    parts: [packed(values), packed(columns), counts.slice(), floors.slice()],
    margins: margins.slice(),
  };
}

export function unpackLists(operator: Operator, { length, parts, margins }: PackedLists): RowLists {
  const { workspace } = operator;
  const rows = margins.length;
  const header = workspace.integers(5);
  header.set([length, ...[2 * length, 2 * length, 1, 1].map((width) => workspace.reserve(4 * width * rows))]);
  const lists = { header: header.byteOffset, length, margins: workspace.doubles(rows) };
  lists.margins.set(margins);
  partsOf(operator, lists).forEach((target, part) => {
    if (part >= 2) return target.set(parts[part]);
    for (let row = 0; row < rows; row++)
      target.set(parts[part].subarray(length * row, length * (row + 1)), 2 * length * row);
  });
  return lists;
}
