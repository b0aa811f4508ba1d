/** The real reader under caps on memory and time, and inputs whose size costs little to make. */
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { strFromU8, unzipSync } from 'fflate';
import { expect } from 'vitest';
import { projectPath, scratchFolder } from '../support/cli.js';
import { npyOf, xlsxOf } from './writers.js';

export interface Case {
  file?: string;
  /** A command whose output is read through a named pipe. */
  shell?: string;
  /** The rows and columns of an array in memory. */
  array?: [number, number];
  /** Read it whole as text, as a model is read. */
  text?: { mostBytes?: number };
  options?: object;
  /** Lower limits, where reaching the stated ones takes long. */
  limits?: object;
}

/** The heap and the peak of resident memory are in MB. `input` is a file to be standard input. */
interface Caps {
  heap: number;
  peak: number;
  seconds: number;
  input?: string;
}

export function cappedReader() {
  const { folder, write } = scratchFolder();
  let count = 0;
  const file = (content: string | Uint8Array) => write(`input-${count++}`, content);

  /** A file that begins with `start`. The rest is a hole, which takes no space. */
  const sparse = (start: string | Uint8Array, bytes: number) => {
    const path = file(start);
    truncateSync(path, bytes);
    return path;
  };

  /** For each case, `rows x columns` or the error. All share one process, which must live and keep to the caps. */
  const outcomes = (cases: Case[], { heap, peak, seconds, input = '/dev/null' }: Caps): string[] => {
    const plan = file(JSON.stringify({ cases, pipe: join(folder, `pipe-${count}`) }));
    const stdin = openSync(input, 'r');
    const { stdout, stderr, status, signal } = spawnSync(
      process.execPath,
      [`--max-old-space-size=${heap}`, projectPath('test/data/capped-reader.js'), plan],
      { stdio: [stdin, 'pipe', 'pipe'], encoding: 'utf8', timeout: 1000 * seconds, killSignal: 'SIGKILL' },
    );
    closeSync(stdin);
    if (process.env.SPCA_USAGE) process.stdout.write(stdout);
    expect({ status, signal, stderr }, stdout).toEqual({ status: 0, signal: null, stderr: '' });
    const lines = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.at(-1).megabytes, stdout).toBeLessThan(peak);
    return lines.map(({ outcome }) => outcome);
  };
  return { file, sparse, outcomes };
}

export const NPY_HEADER_BYTES = 128;

export function npyHeader(rows: number, columns: number, type = '<f8') {
  const header = npyOf([[0]], type).toString('latin1', 0, NPY_HEADER_BYTES - 1);
  const stated = header.replace('(1, 1)', `(${rows}, ${columns})`).slice(0, NPY_HEADER_BYTES - 1);
  return Buffer.from(`${stated}\n`, 'latin1');
}

/** A block of text, and how many times it stands there. */
export type Repeated = [text: string, times: number];

/**
 * A workbook whose sheet has the given XML. A block is deflated once however often it is repeated. `stated` is the
 * size that the archive claims for the sheet. Checksums are left at zero.
 */
export function workbookOf(
  sheet: (string | Repeated)[],
  { stated = undefined, before = '', parts = {} } = {},
) {
  const contents: Record<string, (string | Repeated)[]> = {};
  for (const [name, bytes] of Object.entries(unzipSync(xlsxOf({ A: [] }))))
    contents[name] = [strFromU8(bytes)];
  const sheetName = 'xl/worksheets/sheet0.xml';
  contents[sheetName] = [`<worksheet>${before}<sheetData>`, ...sheet, '</sheetData></worksheet>'];
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [name, pieces] of Object.entries({ ...contents, ...parts })) {
    const blocks = pieces.map((piece): Repeated => (typeof piece === 'string' ? [piece, 1] : piece));
    const size = blocks.reduce((sum, [text, times]) => sum + Buffer.byteLength(text) * times, 0);
    // A flushed block ends on a byte and is not the last, so blocks can follow one another.
    const flushed = blocks.flatMap(([text, times]) =>
      Array(times).fill(deflateRawSync(text, { finishFlush: 2, level: 1 })),
    );
    const packed = Buffer.concat([...flushed, deflateRawSync('')]);
    const common = Buffer.alloc(26);
    common.writeUInt16LE(8, 4);
    common.writeUInt32LE(packed.length, 14);
    common.writeUInt32LE((name === sheetName && stated) || size, 18);
    common.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    body.push(Buffer.from('PK\x03\x04'), common, Buffer.from(name), packed);
    directory.push(Buffer.from('PK\x01\x02\0\0'), common, place, Buffer.from(name));
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.from('PK\x05\x06'.padEnd(22, '\0'));
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...body, ...directory, end]);
}

function lettersOf(column: number): string {
  return column === 0
    ? ''
    : lettersOf(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

/** The XML of a full rectangle, in pieces. `cell` gives what follows a cell's address. */
export function sheetRows(
  rows: number,
  columns: number,
  cell = (row: number) => `><v>${row}.5</v>`,
): string[] {
  const letters = Array.from({ length: columns }, (_, column) => lettersOf(column + 1));
  const pieces = [''];
  for (let row = 1; row <= rows; row++) {
    const cells = letters.map((name) => `<c r="${name}${row}"${cell(row)}</c>`).join('');
    if (pieces.at(-1).length > 1e6) pieces.push('');
    pieces[pieces.length - 1] += `<row r="${row}">${cells}</row>`;
  }
  return pieces;
}
