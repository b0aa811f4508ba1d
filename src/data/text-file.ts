/** Small files that are read whole: models and saved fits. Tables stream instead. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { DataError } from './data-error.js';
import { inBytes, LIMITS, pastLimit } from './limits.js';

const MISSING = 'there is no such file. Check the path.';
const CHUNK_BYTES = 2 ** 16;

const FAILURES: Readonly<Record<string, string>> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EISDIR: 'this is a directory. Give the path of a file.',
  EACCES: 'there is no permission to read the file. Check its permissions.',
  ERR_STRING_TOO_LONG: 'the file is too large to read as text (the limit is about 500 MB).',
};

/**
 * The text of a file in UTF-8, or in UTF-16 with a byte-order mark. The mark is removed. A file of more than
 * `mostBytes` is refused unread, and a pipe or a device as soon as it has given more.
 */
export function readTextSync(file: string, mostBytes: number = LIMITS.textFileBytes): string {
  try {
    return decode(readBounded(file, mostBytes), file);
  } catch (error) {
    throw explainFailure(error, file);
  }
}

export function explainFailure(error: unknown, file: string): DataError {
  if (error instanceof DataError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new DataError(`${file}: ${FAILURES[code] ?? `the file cannot be read (${message}).`}`);
}

function readBounded(file: string, mostBytes: number): Buffer {
  const check = (size: number): void => {
    if (size > mostBytes)
      throw pastLimit(
        file,
        `the file is larger than ${inBytes(mostBytes)}`,
        'Check that it is the right file.',
      );
  };
  const descriptor = openSync(file, 'r');
  try {
    const status = fstatSync(descriptor);
    const size = status.isFile() ? status.size : 0;
    check(size);
    // The spare byte lets the read that finds the end do without a larger buffer.
    let bytes = Buffer.allocUnsafe(size > 0 ? size + 1 : CHUNK_BYTES);
    for (let length = 0; ;) {
      if (length === bytes.length) bytes = Buffer.concat([bytes], Math.min(2 * length, mostBytes + 1));
      const count = readSync(descriptor, bytes, length, bytes.length - length, null);
      if (count === 0) return bytes.subarray(0, length);
      check((length += count));
    }
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer, file: string): string {
  const head = bytes.toString('latin1', 0, 8);
  const encoding = head.startsWith('\xff\xfe')
    ? 'utf-16le'
    : head.startsWith('\xfe\xff')
      ? 'utf-16be'
      : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) {
    throw new DataError(
      `${file}: the file is binary, or UTF-16 without a byte-order mark. Save it as UTF-8 text.`,
    );
  }
  // The decoder marks each byte that it cannot read with U+FFFD, which valid text may also hold.
  const invalid = text.indexOf('\ufffd');
  if (invalid >= 0 && !isValid(bytes, encoding)) {
    let line = 1;
    for (let at = 0; at < invalid; at++)
      if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
    throw new DataError(
      `${file}, line ${line}: the text is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`,
    );
  }
  return text;
}

function isValid(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
