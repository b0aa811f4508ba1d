/** The limits at their full size, and large inputs that must pass. This needs 16 GB of memory. */
import { describe, expect, it } from 'vitest';
import { cappedReader, NPY_HEADER_BYTES, npyHeader, sheetRows, workbookOf, type Case } from './capped.js';

const { file, sparse, outcomes } = cappedReader();
const SECONDS = 900;
const TIME = { timeout: 1000 * SECONDS };
const line = (cell: string, count: number, separator = ',') => `${Array(count).fill(cell).join(separator)}\n`;
const header = (count: number) =>
  `${Array.from({ length: count }, (_, at) => `feature_number_${at}`).join()}\n`;
/** `start`, and then `block` so many times or for ever. */
const repeat = (start: string, block: string, times?: number): Case => ({
  shell: `cat '${file(start)}'; ${times ? `for _ in $(seq ${times})` : 'while :'}; do cat '${file(block)}' || exit; done`,
});
const workbook = (xml, archive = {}): Case => ({ file: file(workbookOf(xml, archive)) });

/** The name, the input, the caps on the heap and on resident memory in MB, and a part of the outcome. */
type Trial = [string, () => Case, number, number, string];

function tryEach(trials: Trial[]) {
  it.for(trials)('%s', TIME, ([, input, heap, peak, outcome]) => {
    expect(outcomes([input()], { heap, peak, seconds: SECONDS })[0]).toContain(outcome);
  });
}

describe('accepted', () => {
  tryEach([
    ['100 x 100,000', () => repeat(header(1e5), line('0.12345', 1e5), 100), 256, 600, '100 x 100000'],
    [
      'the most columns',
      () => repeat(header(2e6), line('-0.123456789012345', 2e6), 6),
      4096,
      3500,
      '6 x 2000000',
    ],
    [
      'a million rows of 300 columns in 2.4 GB, of which two are held',
      () => ({ ...repeat(header(300), line('0.12345', 300).repeat(1e4), 100), options: { columns: [1, 2] } }),
      256,
      400,
      '1000000 x 2',
    ],
    [
      'npy of 1,000,000 x 100',
      () => ({ file: sparse(npyHeader(1e6, 100), NPY_HEADER_BYTES + 8e8) }),
      128,
      1100,
      '1000000 x 100',
    ],
    [
      'the longest cell',
      () => ({ file: file(`a;b\n1;${'123,'.repeat(2.5e6)}\n2;x\n`), options: { drop: [2], separator: ';' } }),
      512,
      600,
      '2 x 1',
    ],
    ['a workbook as tall as Excel allows', () => workbook(sheetRows(2 ** 20, 1)), 1024, 1200, '1048576 x 1'],
    ['a workbook of the most cells', () => workbook(sheetRows(120_000, 100)), 4096, 3500, '120000 x 100'],
  ]);
});

describe('refused', () => {
  tryEach([
    [
      'endless bytes, to a limit that is lowered but above 2^32',
      () => ({
        ...repeat('', line('x', 1e6, '').repeat(100)),
        options: { skip: 1e15 },
        limits: { bytes: 5e9 },
      }),
      256,
      400,
      'larger than 5 GB',
    ],
    [
      'endless lines',
      () => ({ shell: 'yes', options: { skip: 1e15 } }),
      256,
      400,
      'more than 100,000,000 rows',
    ],
    ['endless blank lines', () => ({ shell: "yes ''" }), 512, 600, 'more than 2,000,000 blank rows'],
    ['an endless line', () => repeat('', '1,'.repeat(1e6)), 256, 300, 'longer than 64,000,000 characters'],
    [
      'an endless quote',
      () => repeat('a,b\n1,"', 'some text, more text\n'.repeat(1e5)),
      512,
      700,
      'runs on for more than 64,000,000',
    ],
    [
      'a long cell',
      () => ({ file: file(`a;b\n1;${'1'.repeat(1e7 + 1)}\n`) }),
      256,
      400,
      'longer than 10,000,000 characters',
    ],
    [
      'endless named rows',
      () => ({ shell: "echo ,a; yes 'the name of a row,1'" }),
      4096,
      2500,
      'more than 20,000,000 rows to hold',
    ],
    [
      'endless cells',
      () => repeat('', line('1', 1000).repeat(1000)),
      256,
      5000,
      'more than 500,000,000 cells to hold',
    ],
    [
      'endless long names',
      () => repeat(',a\n', `${'x'.repeat(1e5)},1\n`.repeat(100)),
      4096,
      1500,
      '500,000,000 characters to hold',
    ],
    ['an endless workbook', () => repeat('PK\x03\x04', 'x'.repeat(1e7)), 128, 450, 'larger than 250 MB'],
    [
      'a workbook of many elements',
      () => workbook([['<a>'.repeat(1e6), 40]]),
      4096,
      500,
      '40,000,000 XML elements',
    ],
    [
      'a long cell in a workbook',
      () => workbook([['x'.repeat(1e6), 11]]),
      256,
      400,
      'a cell is longer than 10,000,000',
    ],
    ['a device as text', () => ({ file: '/dev/zero', text: {} }), 128, 1000, 'larger than 300 MB'],
  ]);
});

/** Each shape is costly in its own way, and is tried on both sides of the size at which the estimate refuses it. */
describe('a small heap never ends the process', () => {
  const strings = (count: number) => ({
    parts: { 'xl/sharedStrings.xml': ['<sst>', ['<si><t>é€</t></si>'.repeat(1e3), count / 1e3], '</sst>'] },
  });
  const styles = (count: number) => ({
    parts: {
      'xl/styles.xml': [
        '<a><cellXfs>',
        ['<xf numFmtId="1" xfId="1"/>'.repeat(1e3), count / 1e3],
        '</cellXfs></a>',
      ],
    },
  });
  const corner = (row: number, column: string) => [
    ...sheetRows(2, 2),
    `<row r="${row}"><c r="${column}${row}"><v>1</v></c></row>`,
  ];
  const dropping = { options: { missing: 'drop-rows' } };
  it.for<[string, number, (size: number) => Case]>([
    ['numbers in a workbook', 4400, (size) => workbook(['<!-- € -->', ...sheetRows(size, 100)])],
    ['dates in a workbook', 3700, (size) => workbook(sheetRows(size, 100, () => ' t="d"><v>2020-01-01</v>'))],
    ['one column in a workbook', 16e4, (size) => workbook(sheetRows(size, 1))],
    ['a far column', 350, (size) => workbook(corner(size, 'XFD'))],
    ['a far row', 31e4, (size) => workbook(corner(size, 'B'))],
    ['shared strings', 57e4, (size) => workbook(sheetRows(2, 2), strings(size))],
    [
      'columns of numbers',
      4e4,
      (size) => repeat(header(size), ['1.5', '1.234', 'NA'].map((cell) => line(cell, size)).join(''), 4),
    ],
    ['columns of text', 8e3, (size) => repeat(header(size), line('text é€', size), 100)],
    [
      'row names',
      57e4,
      (size) => ({ ...repeat(',a\n', 'the name é€,1\nthe name é€,NA\n'.repeat(size / 20), 10), ...dropping }),
    ],
  ])('%s', TIME, ([, first, input]) => {
    const sizes = [1, 1.15, 1.5].map((factor) => Number((first * factor).toPrecision(2)));
    const found = outcomes(sizes.map(input), { heap: 128, peak: 1000, seconds: SECONDS });
    expect(found[0]).not.toContain("Node's heap");
    expect(found.at(-1)).toContain("Node's heap");
    for (const outcome of found)
      expect(outcome).toMatch(/^\d|Node's heap|is empty|missing value|no column holds/);
  });

  it('styles, which the estimate misses, end only the thread', TIME, () => {
    const [outcome] = outcomes([workbook(sheetRows(2, 2), styles(85e4))], {
      heap: 128,
      peak: 600,
      seconds: SECONDS,
    });
    expect(outcome).toMatch(/^DataError: .*out of memory.*Save the sheet as CSV/);
  });
});
