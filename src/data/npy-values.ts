/** NumPy's .npy format: a header that gives the type, the order and the shape, and then the bare values. */
import { parse } from 'npyjs';
import type { ByteSource } from './byte-source.js';
import { DataError } from './data-error.js';
import { inDigits } from './limits.js';
import { columnMajor } from './table.js';

const REAL_TYPE = /'descr'\s*:\s*'([<>|])(b1|[iu][1248]|f[248])'/;
const SWAPS = { 2: 'swap16', 4: 'swap32', 8: 'swap64' } as const;

/** How many values of an array in Fortran order are read at a time. */
const BAND_CELLS = 2 ** 21;

export class NpyValues {
  readonly rows: number;
  readonly width: number;
  /** Whether the columns lie one after another. */
  readonly isFortran: boolean;
  /** Whether an integer that has been read was too long for a double. */
  isRounded = false;
  private readonly damaged: DataError;
  private readonly start: number;
  private readonly type: string;
  private readonly size: number;
  private readonly isBigEndian: boolean;
  private readonly header: Buffer;

  constructor(
    private readonly source: ByteSource,
    origin: string,
  ) {
    const { head, size: fileBytes } = source;
    this.damaged = new DataError(
      `${origin}: the NumPy array is damaged or cut short. Save or copy it again.`,
    );
    if (head.length < 12) throw this.damaged;
    const start = (this.start = head[6] === 1 ? 10 + head.readUInt16LE(8) : 12 + head.readUInt32LE(8));
    if (start > head.length || start % 8 !== 0) throw this.damaged;
    const description = head.toString('latin1', 0, start);
    const [, order, type] = REAL_TYPE.exec(description) ?? [];
    if (type === undefined) {
      throw new DataError(
        `${origin}: the array does not hold plain real numbers. Save it after astype(float).`,
      );
    }
    [this.type, this.size, this.isBigEndian] = [type, Number(type[1]), order === '>'];
    this.header = Buffer.from(description.replace(`'>${type}'`, `'<${type}'`), 'latin1');
    const { shape, fortranOrder } = this.parsed(Buffer.alloc(0));
    if (!shape.every((side) => Number.isInteger(side) && side >= 0)) throw this.damaged;
    if (shape.length < 1 || shape.length > 2) {
      throw new DataError(
        `${origin}: the array has ${shape.length} dimensions, but a table has 2. Reshape it.`,
      );
    }
    [this.rows, this.width = 1] = shape;
    this.isFortran = fortranOrder && this.width > 1;
    const statedBytes = start + this.rows * this.width * this.size;
    if (fileBytes !== undefined && fileBytes !== statedBytes) {
      throw new DataError(
        `${origin}: the NumPy array is damaged or cut short: its shape needs ${inDigits(statedBytes)} bytes, but the file has ${inDigits(fileBytes)}. Save or copy it again.`,
      );
    }
  }

  /** In the order of the file, a chunk at a time. */
  async *stored(): AsyncGenerator<Float64Array, void> {
    let left = this.rows * this.width;
    let skipped = this.start;
    let held: Buffer = Buffer.alloc(0);
    for await (const chunk of this.source.chunks) {
      const bytes = Buffer.concat([held, chunk.subarray(skipped)]);
      skipped = 0;
      const whole = bytes.subarray(0, bytes.length - (bytes.length % this.size));
      held = bytes.subarray(whole.length);
      const values = this.decoded(whole);
      if ((left -= values.length) < 0) throw this.damaged;
      yield values;
    }
    if (left > 0 || held.length > 0) throw this.damaged;
  }

  /** Whole rows, some at a time. In Fortran order that needs a source with `readAt`. */
  bands(): AsyncGenerator<Float64Array, void> {
    return this.isFortran ? this.gatheredBands() : this.storedBands();
  }

  private async *storedBands(): AsyncGenerator<Float64Array, void> {
    let rest = new Float64Array(0);
    for await (const values of this.stored()) {
      const joined = new Float64Array(rest.length + values.length);
      joined.set(rest);
      joined.set(values, rest.length);
      const end = joined.length - (joined.length % this.width);
      rest = joined.subarray(end);
      yield joined.subarray(0, end);
    }
  }

  private async *gatheredBands(): AsyncGenerator<Float64Array, void> {
    const { rows, width, start, size } = this;
    const height = Math.min(rows, Math.ceil(BAND_CELLS / width));
    const band = new Float64Array(height * width);
    for (let top = 0; top < rows; top += height) {
      const count = Math.min(height, rows - top);
      for (let column = 0; column < width; column++) {
        const bytes = await this.source.readAt!(start + (column * rows + top) * size, count * size);
        if (bytes.length < count * size) throw this.damaged;
        band.set(this.decoded(bytes), column * count);
      }
      yield columnMajor({ rows: width, columns: count, entries: band });
    }
  }

  private decoded(bytes: Buffer): Float64Array {
    if (this.isBigEndian && this.size > 1) bytes[SWAPS[this.size as keyof typeof SWAPS]]();
    const data = this.parsed(bytes).data as unknown as ArrayLike<number | bigint | boolean>;
    if (data instanceof Float64Array) return data;
    const values = new Float64Array(data.length);
    for (let at = 0; at < data.length; at++) values[at] = Number(data[at]);
    this.isRounded ||= /[iu]8/.test(this.type) && !values.every(Number.isSafeInteger);
    return values;
  }

  /** The library reads only whole little-endian files, so each chunk is presented to it as one. */
  private parsed(bytes: Buffer): ReturnType<typeof parse> {
    return parse(new Uint8Array(Buffer.concat([this.header, bytes])).buffer);
  }
}
