/** NumPy's .npy format: a header that gives the type, the order and the shape, and then the bare values. */
import { parse } from 'npyjs';
import { tableFromArray } from './array-table.js';
import type { ByteSource } from './byte-source.js';
import { DataError } from './data-error.js';
import type { ReadOptions } from './input-options.js';
import { checkColumns, checkHeldInMemory, checkRows, inDigits } from './limits.js';
import { columnMajor, type Table } from './table.js';

const REAL_TYPE = /'descr'\s*:\s*'([<>|])(b1|[iu][1248]|f[248])'/;
const SWAPS = { 2: 'swap16', 4: 'swap32', 8: 'swap64' } as const;

export async function readNpy(
  { head, chunks, size: fileBytes }: ByteSource,
  origin: string,
  options: ReadOptions,
): Promise<Table> {
  const damaged = new DataError(`${origin}: the NumPy array is damaged or cut short. Save or copy it again.`);
  if (head.length < 12) throw damaged;
  const start = head[6] === 1 ? 10 + head.readUInt16LE(8) : 12 + head.readUInt32LE(8);
  if (start > head.length || start % 8 !== 0) throw damaged;
  const description = head.toString('latin1', 0, start);
  const [, order, type] = REAL_TYPE.exec(description) ?? [];
  if (type === undefined) {
    throw new DataError(
      `${origin}: the array does not hold plain real numbers. Save it after astype(float).`,
    );
  }
  // The library reads only whole little-endian files, so each chunk is presented to it as one.
  const header = Buffer.from(description.replace(`'>${type}'`, `'<${type}'`), 'latin1');
  const parsed = (bytes: Buffer): ReturnType<typeof parse> =>
    parse(new Uint8Array(Buffer.concat([header, bytes])).buffer);
  const { shape, fortranOrder } = parsed(Buffer.alloc(0));
  if (!shape.every((side) => Number.isInteger(side) && side >= 0)) throw damaged;
  if (shape.length < 1 || shape.length > 2) {
    throw new DataError(
      `${origin}: the array has ${shape.length} dimensions, but a table has 2. Reshape it.`,
    );
  }

  const [rows, width = 1] = shape;
  const size = Number(type[1]);
  const statedBytes = start + rows * width * size;
  if (fileBytes !== undefined && fileBytes !== statedBytes) {
    throw new DataError(
      `${origin}: the NumPy array is damaged or cut short: its shape needs ${inDigits(statedBytes)} bytes, but the file has ${inDigits(fileBytes)}. Save or copy it again.`,
    );
  }
  checkRows(rows, origin);
  checkColumns(width, origin);
  checkHeldInMemory(rows, width, origin, options.transpose);
  const values = new Float64Array(rows * width);
  let count = 0;
  let skipped = start;
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([held, chunk.subarray(skipped)]);
    skipped = 0;
    const whole = bytes.subarray(0, bytes.length - (bytes.length % size));
    held = bytes.subarray(whole.length);
    if (order === '>' && size > 1) whole[SWAPS[size as keyof typeof SWAPS]]();
    const data = parsed(whole).data as unknown as ArrayLike<number | bigint | boolean>;
    if (count + data.length > values.length) throw damaged;
    for (let at = 0; at < data.length; at++) values[count++] = Number(data[at]);
  }
  if (count !== values.length || held.length > 0) throw damaged;

  const isRounded = /[iu]8/.test(type) && !values.every(Number.isSafeInteger);
  const notes = isRounded ? [`${origin}: integers beyond 2^53 are rounded to 16 digits.`] : [];
  const storage = fortranOrder ? columnMajor({ rows: width, columns: rows, entries: values }) : values;
  const rowAt = (row: number): Float64Array => storage.subarray(row * width, (row + 1) * width);
  return tableFromArray({ origin, rows, width, notes, rowAt, storage }, options);
}
