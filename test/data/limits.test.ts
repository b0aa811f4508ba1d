import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { inBytes, inDigits, LIMITS } from '../../src/data/limits.js';
import { readTable } from '../../src/data/read-table.js';
import { projectPath } from '../support/cli.js';
import { cappedReader, NPY_HEADER_BYTES, npyHeader, sheetRows, workbookOf, type Case } from './capped.js';

const { file, sparse, outcomes } = cappedReader();
const text = (content, rest: Case = {}): Case => ({ file: file(content), ...rest });
const npy = (rows, columns): Case => ({
  file: sparse(npyHeader(rows, columns), NPY_HEADER_BYTES + 8 * rows * columns),
});
const sheet = (xml, archive = {}, rest: Case = {}) => text(workbookOf(xml, archive), rest);
const endless = (start, line) => `cat '${file(start)}'; yes '${line}'`;
const SMALL = sheetRows(3, 2);
const SPACES = ' '.repeat(1e6);
const NO_WORKBOOK = 'no xlsx workbook that can be read';

/** Inputs at a limit or just past it, with a part of the outcome. limits.slow.ts has the lowered ones at full size. */
const CASES: [name: string, input: Case, outcome: string][] = [
  ['a file of the most bytes', { file: sparse('a,b\n', 64e9) }, 'the file is binary'],
  ['a byte more', { file: sparse('a,b\n', 64e9 + 1) }, 'the data is larger than 64 GB, which is the limit'],
  ['the same as standard input', { file: '-' }, 'standard input: the data is larger than 64 GB'],
  ['endless bytes', { shell: 'yes 1,2', options: { skip: 1e15 }, limits: { bytes: 2e5 } }, 'than 200 kB'],
  ['gzip', text(gzipSync('1,2\n'.repeat(1000)), { limits: { bytes: 3999 } }), 'the expanded data is larger'],
  ['endless zeros', { file: '/dev/zero' }, 'the file is binary'],

  ['the most lines', text('1,2\n3,4\n5,6\n', { limits: { rows: 3 } }), '3 x 2'],
  ['a line more', text('1,2\n3,4\n5,6\n7,8', { limits: { rows: 3 } }), 'more than 3 rows'],
  ['endless skipped lines', { shell: 'yes', options: { skip: 1e15 }, limits: { rows: 1e4 } }, '10,000 rows'],
  [
    'endless blank rows',
    { shell: endless('1,2\n', ','), limits: { blankRows: 1e3 } },
    'line 1002: this makes',
  ],
  ['endless blank lines', { shell: "yes ''", limits: { blankRows: 1e3 } }, 'line 1001: this makes'],
  ['a column more', text(`${'1,'.repeat(2e6)}1`), 'line 1: there are more than 2,000,000 columns'],
  [
    'columns over many lines',
    text('"\n",1,2,'.repeat(9) + '1', { limits: { columns: 9 } }),
    'than 9 columns',
  ],
  ['columns after a stray quote', text('5",1,1,1', { limits: { columns: 3 } }), 'more than 3 columns'],
  ['padding and quotes', text('"a,,,"  "b"  c\n 1   2   3 \n', { limits: { columns: 3 } }), '1 x 3'],
  [
    'an endless line',
    { shell: "yes 1, | tr -d '\\n'", limits: { lineCharacters: 1e5 } },
    'line 1: the line is longer than 100,000',
  ],
  [
    'an endless quote',
    { shell: endless('a,b\n1,"', 'x,y'), limits: { lineCharacters: 2e5 } },
    'line 2: the row runs on',
  ],
  [
    'a long cell',
    text('a,b\n1,abcdef', { limits: { cellCharacters: 5 } }),
    'line 2, column 2: the cell is longer than 5',
  ],
  ['the longest name', text(`a,${'x'.repeat(1e4)}\n1,2`), '1 x 2'],
  ['a longer name', text(`a,${'x'.repeat(1e4 + 1)}\n1,2`), 'name of column 2 is longer than 10,000'],

  ['endless rows', { shell: 'yes 1,2', limits: { heldRows: 1e3 } }, 'than 1,000 rows to hold in memory'],
  [
    'endless gzip',
    { shell: 'yes 1,2 | gzip -1', limits: { heldCells: 1e3 } },
    '501 rows of 2 columns are more',
  ],
  [
    'cells that are not read',
    text('1,2\n3,4\n', { options: { drop: [1] }, limits: { heldCells: 2 } }),
    '2 x 1',
  ],
  [
    'endless row names',
    { shell: endless(',a\n', 'name,1'), limits: { heldCharacters: 1e3 } },
    'row names and other',
  ],
  [
    'endless features',
    { shell: 'yes 1,2', options: { transpose: true }, limits: { columns: 1e3 } },
    '1,000 features',
  ],
  ['columns beyond a small heap', text(`${'1,'.repeat(3e5)}1`), "may need more than Node's heap"],

  ['npy with a false shape', text(npyHeader(1e5, 1e3)), 'needs 800,000,128 bytes, but the file has 128'],
  ['npy with a row more', npy(1e8 + 1, 1), 'more than 100,000,000 rows, which'],
  ['npy with a column more', npy(1, 2e6 + 1), 'more than 2,000,000 columns'],
  ['npy with a row more to hold', npy(2e7 + 1, 1), 'more than 20,000,000 rows to hold in memory'],
  ['npy with more cells', npy(1e6 + 1, 500), 'more than 500,000,000 cells to hold in memory'],
  ['gzipped npy with a false shape', text(gzipSync(npyHeader(1e6, 1e6))), 'cells to hold in memory'],
  ['npy that never ends', { shell: endless(npyHeader(1000, 2), 'y') }, 'damaged'],
  ['wide npy', npy(2, 100_000), '2 x 100000'],

  ['an array with a row more', { array: [1e8 + 1, 1] }, 'the data: there are more than 100,000,000 rows'],
  ['an array with a column more', { array: [1, 2e6 + 1] }, 'more than 2,000,000 columns'],
  ['an array with more cells', { array: [5001, 1e5] }, '5,001 rows of 100,000 columns are more than'],

  [
    'a workbook with a byte more',
    { file: sparse('PK\x03\x04', 250e6 + 1) },
    'workbook is larger than 250 MB',
  ],
  ['an endless workbook', { shell: endless('PK\x03\x04', 'y'), limits: { workbookBytes: 1e6 } }, 'than 1 MB'],
  ['a workbook that expands too far', sheet([[SPACES, 500]]), 'expands to more than 500 MB'],
  ['a directory that understates', sheet([[SPACES, 4000]], { stated: 1000 }), NO_WORKBOOK],
  ['a directory that overstates', sheet(SMALL, { stated: 1e6 }), NO_WORKBOOK],
  ['a workbook without its directory', text(workbookOf(SMALL).subarray(0, -22)), NO_WORKBOOK],
  [
    'a stray cell, and a dimension that understates',
    sheet([...SMALL, '<row><c r="XFD1048576"><v>1</v></c></row>'], { before: '<dimension ref="A1:B3"/>' }),
    'reaches row 1,048,576 and column 16,384, so the workbook spans more than 12,000,000 cells',
  ],
  [
    'a stray cell with a prefix',
    sheet(["<x:row><x:c t='n' r='ZZZ9999'><x:v>1</x:v></x:c></x:row>"]),
    'spans more',
  ],
  ['a stray row', sheet([...SMALL, '<row r="4000000000"/>']), 'reaches row 4,000,000,000'],
  ['a row without a plain number', sheet([...SMALL, '<row r="4e9"/>']), NO_WORKBOOK],
  [
    'far cells with only a format, and a dimension that overstates',
    sheet([...SMALL, '<row r="9000"><c r="XFC9000" s="0"/><c r="XFD9000"></c></row>'], {
      before: '<dimension ref="A1:XFD1048576"/>',
    }),
    '3 x 2',
  ],
  [
    'the most cells in a workbook',
    sheet(sheetRows(50, 30), {}, { limits: { workbookCells: 1500 } }),
    '50 x 30',
  ],
  ['a cell more', sheet(sheetRows(50, 30), {}, { limits: { workbookCells: 1499 } }), 'spans more than 1,499'],
  ['a workbook that gets a thread', sheet([...SMALL, [SPACES, 3]], {}, { options: { drop: [1] } }), '3 x 1'],
  [
    'many elements',
    sheet([['<a/>'.repeat(1e3), 9]], {}, { limits: { workbookElements: 9e3 } }),
    'XML elements',
  ],
  [
    'a long cell in a workbook',
    sheet([[SPACES, 2]], {}, { limits: { cellCharacters: 1e6 } }),
    'a cell is longer',
  ],
  ['a workbook beyond a small heap', sheet([[SPACES, 200]]), "may need more than Node's heap"],

  [
    'a text file with a byte more',
    { file: sparse('', 300e6 + 1), text: {} },
    'the file is larger than 300 MB',
  ],
  ['a text file of the chosen size', text('12345', { text: { mostBytes: 5 } }), '5 characters'],
  ['a text file above it', text('123456', { text: { mostBytes: 5 } }), 'larger than 5 bytes'],
  ['text from a pipe', { shell: 'yes | head -c 200000', text: { mostBytes: 2e5 } }, '200000 characters'],
  ['endless text', { shell: 'yes', text: { mostBytes: 1e6 } }, 'larger than 1 MB'],
  ['a device as text', { file: '/dev/zero', text: { mostBytes: 1e6 } }, 'larger than 1 MB'],
];

describe.skipIf(process.platform === 'win32')('limits on data, with a heap of 256 MB', () => {
  let found: string[];
  beforeAll(() => {
    const inputs = CASES.map(([, input]) => input);
    found = outcomes(inputs, { heap: 256, peak: 250, seconds: 50, input: sparse('', 64e9 + 1) });
  }, 60_000);

  it.each(CASES.map(([name, , outcome], at) => [name, outcome, at] as const))('%s', (_, outcome, at) => {
    expect(found[at]).toContain(outcome);
    expect(found[at]).toMatch(/^(DataError: |\d)/);
  });
});

it('stops the thread that reads a workbook', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const listen = signal.addEventListener.bind(signal);
  // The thread has started once something listens to the signal.
  signal.addEventListener = (type, listener) => {
    listen(type, listener);
    controller.abort();
  };
  const path = file(workbookOf([...SMALL, [SPACES, 3]]));
  await expect(readTable(path, { signal })).rejects.toThrow('the reading was stopped');
});

it('states each limit in the manual', () => {
  const manual = readFileSync(projectPath('docs/input.md'), 'utf8');
  for (const [name, limit] of Object.entries(LIMITS))
    expect(manual, name).toContain(`| ${/bytes/i.test(name) ? inBytes(limit) : inDigits(limit)} |`);
});
