/** Small files that are read whole: models and saved fits. Tables stream instead. */
import { readFileSync } from 'node:fs';
import { DataError } from './data-error.js';

const MISSING = 'there is no such file. Check the path.';
const TOO_LARGE = 'the file is too large to read as text (the limit is about 500 MB).';

const FAILURES: Readonly<Record<string, string>> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EISDIR: 'this is a directory. Give the path of a file.',
  EACCES: 'there is no permission to read the file. Check its permissions.',
  ERR_FS_FILE_TOO_LARGE: TOO_LARGE,
  ERR_STRING_TOO_LONG: TOO_LARGE,
};

/** The text of a file in UTF-8, or in UTF-16 with a byte-order mark. The mark is removed. */
export function readTextSync(file: string): string {
  try {
    return decode(readFileSync(file), file);
  } catch (error) {
    throw explainFailure(error, file);
  }
}

export function explainFailure(error: unknown, file: string): DataError {
  if (error instanceof DataError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new DataError(`${file}: ${FAILURES[code] ?? `the file cannot be read (${message}).`}`);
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
    const line = text.slice(0, invalid).split(/\r\n|\r|\n/).length;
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
