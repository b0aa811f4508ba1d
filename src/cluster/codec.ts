/**
 * Plain data as bytes, without loss. JSON drops typed arrays, Infinity and undefined, and v8.serialize may give equal
 * values different bytes. Each value is a tag and its content, little-endian. Decoding builds only what is listed here.
 */
const CONSTANTS = [undefined, null, false, true];
const [NUMBER, TEXT, LIST, RECORD, FIRST_TYPED] = [4, 5, 6, 7, 8];
const TYPED = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
];
const DEEPEST = 64;

/** Bytes that are not what they should be. */
export class Damage extends Error {
  override readonly name = 'Damage';
}

/** Keeps the order of each record's fields. */
export function encode(value: unknown): Buffer {
  return new Writer(false).bytesOf(value);
}

/** Equal data gives equal bytes, because fields are sorted. */
export function encodeCanonically(value: unknown): Buffer {
  return new Writer(true).bytesOf(value);
}

/** Typed arrays are copies, unless the bytes are in shared memory. Then they are views, and all threads hold one copy. */
export function decode(bytes: Uint8Array): unknown {
  const reader = new Reader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const value = reader.value(0);
  if (reader.at !== bytes.length) throw new Damage('it goes on after its end');
  return value;
}

const paddingAt = (at: number, width: number): number => (width - (at % width)) % width;

class Writer {
  private bytes: Buffer | undefined;
  private at = 0;

  constructor(private readonly sorted: boolean) {}

  /** The first pass only measures, so that large data is copied once. */
  bytesOf(value: unknown): Buffer {
    this.value(value);
    this.bytes = Buffer.alloc(this.at);
    this.at = 0;
    this.value(value);
    return this.bytes;
  }

  private value(value: unknown): void {
    const constant = CONSTANTS.indexOf(value as undefined);
    if (constant >= 0) return this.tag(constant);
    if (typeof value === 'number') {
      this.tag(NUMBER);
      this.bytes?.writeDoubleLE(Number.isNaN(value) ? NaN : value, this.at);
      this.at += 8;
    } else if (typeof value === 'string') {
      this.head(TEXT, value.length);
      this.bytes?.write(value, this.at, 2 * value.length, 'utf16le');
      this.at += 2 * value.length;
    } else if (Array.isArray(value)) {
      this.head(LIST, value.length);
      for (const item of value) this.value(item);
    } else if ([Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)) {
      const names = Object.keys(value as object);
      this.head(RECORD, names.length);
      for (const name of this.sorted ? names.sort() : names) {
        this.value(name);
        this.value((value as Record<string, unknown>)[name]);
      }
    } else this.typed(value as Uint8Array);
  }

  private typed(array: Uint8Array): void {
    const kind = TYPED.findIndex((type) => array instanceof type);
    if (kind < 0) throw new TypeError(`a ${(array as object).constructor.name} is not plain data`);
    this.head(FIRST_TYPED + kind, array.length);
    this.at += paddingAt(this.at, array.BYTES_PER_ELEMENT);
    this.bytes?.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), this.at);
    this.at += array.byteLength;
  }

  private tag(tag: number): void {
    this.bytes?.writeUInt8(tag, this.at);
    this.at += 1;
  }

  private head(tag: number, count: number): void {
    this.tag(tag);
    this.bytes?.writeUInt32LE(count, this.at);
    this.at += 4;
  }
}

class Reader {
  at = 0;

  constructor(private readonly bytes: Buffer) {}

  value(depth: number): unknown {
    if (depth > DEEPEST) throw new Damage('it is nested too deeply');
    const tag = this.bytes[this.take(1)];
    if (tag < NUMBER) return CONSTANTS[tag];
    if (tag === NUMBER) return this.bytes.readDoubleLE(this.take(8));
    const count = this.bytes.readUInt32LE(this.take(4));
    if (count > this.bytes.length - this.at) throw new Damage('it ends too early');
    if (tag === TEXT) return this.bytes.toString('utf16le', this.take(2 * count), this.at);
    if (tag === LIST) return Array.from({ length: count }, () => this.value(depth + 1));
    // This defines each field as its own, even one named __proto__.
    if (tag === RECORD) return Object.fromEntries(Array.from({ length: count }, () => this.field(depth + 1)));
    return this.typed(tag - FIRST_TYPED, count);
  }

  private field(depth: number): [string, unknown] {
    const name = this.value(depth);
    if (typeof name !== 'string') throw new Damage('a field has no name');
    return [name, this.value(depth)];
  }

  private typed(kind: number, count: number): ArrayBufferView {
    if (kind >= TYPED.length) throw new Damage('it holds a value of no known kind');
    const width = TYPED[kind].BYTES_PER_ELEMENT;
    this.take(paddingAt(this.at, width));
    const { buffer, byteOffset } = this.bytes;
    const start = byteOffset + this.take(width * count);
    const type = TYPED[kind] as new (
      buffer: ArrayBufferLike,
      start: number,
      count: number,
    ) => ArrayBufferView;
    return buffer instanceof SharedArrayBuffer
      ? new type(buffer, start, count)
      : new type(buffer.slice(start, start + width * count), 0, count);
  }

  /** Passes over so many bytes, and returns where they start. */
  private take(length: number): number {
    if (length > this.bytes.length - this.at) throw new Damage('it ends too early');
    this.at += length;
    return this.at - length;
  }
}
