/**
 * The parts of a zip archive, by its directory. The workbook library ignores the directory and inflates whatever it
 * meets, so it is given a new archive, made only of parts that were measured on the way.
 */
import { createInflateRaw } from 'node:zlib';

export interface ZipPart {
  readonly name: string;
  /** Once expanded, as the directory states it. */
  readonly size: number;
  readonly isDeflated: boolean;
  readonly packed: Buffer;
}

const SIGNATURES = { part: 'PK\x03\x04', entry: 'PK\x01\x02', end: 'PK\x05\x06', longEnd: 'PK\x06\x06' };
/** Stands for a number that is given elsewhere in 64 bits. */
const ELSEWHERE = 0xffffffff;
const CHUNK_BYTES = 2 ** 18;

/** @throws if the directory is missing or points outside the archive. */
export function partsOf(archive: Buffer): ZipPart[] {
  const end = archive.lastIndexOf(SIGNATURES.end, undefined, 'latin1');
  let at = archive.readUInt32LE(end + 16);
  if (at === ELSEWHERE)
    at = Number(archive.readBigUInt64LE(archive.lastIndexOf(SIGNATURES.longEnd, end, 'latin1') + 48));
  const parts: ZipPart[] = [];
  while (archive.toString('latin1', at, at + 4) === SIGNATURES.entry) {
    const extra = at + 46 + archive.readUInt16LE(at + 28);
    const comment = extra + archive.readUInt16LE(at + 30);
    const long = longNumbers(archive.subarray(extra, comment));
    const [size, packedSize, header] = [24, 20, 42]
      .map((field) => archive.readUInt32LE(at + field))
      .map((value) => (value === ELSEWHERE ? (long.shift() ?? value) : value));
    const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
    parts.push({
      name: archive.toString('utf8', at + 46, extra),
      size,
      isDeflated: archive.readUInt16LE(at + 10) !== 0,
      packed: archive.subarray(start, start + packedSize),
    });
    at = comment + archive.readUInt16LE(at + 32);
  }
  if (end < 0 || parts.length === 0) throw new Error('the archive has no directory');
  return parts;
}

/** The numbers in the ZIP64 field, which has the tag 1. */
function longNumbers(fields: Buffer): number[] {
  for (let at = 0; at + 4 <= fields.length; at += 4 + fields.readUInt16LE(at + 2)) {
    if (fields.readUInt16LE(at) !== 1) continue;
    const length = Math.min(3, fields.readUInt16LE(at + 2) >> 3);
    return Array.from({ length }, (_, place) => Number(fields.readBigUInt64LE(at + 4 + 8 * place)));
  }
  return [];
}

/** @throws as soon as the part proves to have another size than the directory states. */
export async function* expanded({ name, size, isDeflated, packed }: ZipPart): AsyncGenerator<Buffer, void> {
  const chunks = isDeflated ? createInflateRaw({ chunkSize: CHUNK_BYTES }).end(packed) : slices(packed);
  let count = 0;
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    count += chunk.length;
    if (count > size) break;
    yield chunk;
  }
  if (count !== size) throw new Error(`${name} is not of the size that the directory states`);
}

function* slices(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** An archive without compression, for a reader that goes from front to back and needs no directory. */
export async function* storedArchive(
  parts: readonly ZipPart[],
  contentOf: (part: ZipPart) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer, void> {
  for (const part of parts) {
    const name = Buffer.from(part.name);
    const header = record(SIGNATURES.part, 30);
    header.writeUInt32LE(part.size, 18);
    header.writeUInt32LE(part.size, 22);
    header.writeUInt16LE(name.length, 26);
    yield Buffer.concat([header, name]);
    yield* contentOf(part);
  }
  yield record(SIGNATURES.end, 22);
}

function record(signature: string, length: number): Buffer {
  return Buffer.from(signature.padEnd(length, '\0'), 'latin1');
}
