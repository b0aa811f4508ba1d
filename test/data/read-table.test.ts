import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DataError } from '../../src/data/data-error.js';
import { readTable } from '../../src/data/read-table.js';
import { asSquare } from '../../src/data/square.js';
import { columnMajor } from '../../src/data/table.js';
import { scratchFolder, toCsv } from '../support/cli.js';
import { hasShared, sharedPath } from '../support/shared.js';

const { folder, write } = scratchFolder();
const parse = (text, options = {}) => readTable(write('d.csv', text), { observations: true, ...options });
const CLEAN = 'a,b\n1.5,2\n-3,40\n';

describe('forms of the same table', () => {
  const utf16 = () => Buffer.from(`\ufeff${CLEAN}`, 'utf16le');
  it.each([
    ['commas', CLEAN],
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trim()],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16LE', utf16()],
    ['UTF-16BE', utf16().swap16()],
    ['quotes', '"a","b"\n"1.5","2"\n"-3","40"'],
    ['spaces', ' a , b \n 1.5 , 2\n-3 ,40 \n'],
    ['spaces around quotes', '"a" , "b"\n"1.5", "2" \n-3, "40" '],
    ['tabs after commas', CLEAN.replaceAll(',', ',\t')],
    ['blank lines', '\n\na,b\n1.5,2\n\n-3,40\n,\n \n\n'],
    ['a delimiter at the end of each line', 'a,b,\n1.5,2,\n-3,40,\n'],
    ['a delimiter at the end of each row', 'a,b\n1.5,2,\n-3,40,\n'],
    ['other notations', 'a,b\n+15e-1,2.\n-3.0,.4E+2\n'],
    ["pandas' row names", ',a,b\n0,1.5,2\n1,-3,40\n'],
    ["R's row names", '"a"\t"b"\n"1"\t1.5\t2\n"2"\t-3\t40\n'],
    ['row names of text', '"",a,b\nx,1.5,2\ny,-3,40\n'],
  ])('%s', async (name, content) => {
    const table = await readTable(write(`${name}.csv`, content), { observations: true });
    expect(table).toMatchObject({ rows: 2, columns: 2, columnNames: ['a', 'b'], notes: [] });
    expect([...table.entries]).toEqual([1.5, 2, -3, 40]);
  });

  it('reads back any finite numbers, in rows and in columns', async () => {
    const cell = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const tables = fc.integer({ min: 1, max: 5 }).chain((width) =>
      fc.array(fc.array(cell, { minLength: width, maxLength: width }), {
        minLength: 1,
        maxLength: 50,
        size: 'max',
      }),
    );
    await fc.assert(
      fc.asyncProperty(tables, fc.constantFrom(',', ';', '\t'), async (rows, delimiter) => {
        const table = await parse(toCsv(rows).replaceAll(',', delimiter), { decimal: '.', header: false });
        expect([...table.entries]).toEqual(rows.flat());
        expect([...columnMajor(table)]).toEqual(rows[0].flatMap((_, j) => rows.map((row) => row[j])));
      }),
    );
  });
});

describe('the first row', () => {
  it('is data when it holds numbers, with a note that --no-header silences', async () => {
    expect(await parse('1,2\n3,4')).toMatchObject({
      rows: 2,
      notes: [expect.stringContaining('line 1 is taken as data')],
    });
    expect(await parse('1,2\n3,4', { header: false })).toMatchObject({ rows: 2, notes: [] });
    expect((await parse('1,2\n3,4', { observations: false })).notes).toEqual([]);
  });

  it('is a header of numbers when told so', async () => {
    expect(await parse('id,2019\n3,4', { header: true })).toMatchObject({
      rows: 1,
      columnNames: ['id', '2019'],
    });
  });

  it('is a header of numbers above row names', async () => {
    expect((await parse(',10,20\nx,3,4')).columnNames).toEqual(['10', '20']);
  });

  it('is a header when most of it is text, with a note', async () => {
    expect((await parse('a,b,2020\n1,2,3')).notes).toEqual([expect.stringContaining('"2020" is a number')]);
  });

  it('is data when its only text stands above text', async () => {
    expect(await parse('1,x,2\n3,y,4')).toMatchObject({
      rows: 2,
      columnNumbers: [1, 3],
      columnNames: undefined,
    });
  });

  it('keeps delimiters and quotes inside quoted names', async () => {
    expect((await parse('"a;b","c,""d"""\n1,2')).columnNames).toEqual(['a;b', 'c,"d"']);
    expect((await parse('mass, kg;size\n1;2')).columnNames).toEqual(['mass, kg', 'size']);
  });
});

describe('columns that are not data', () => {
  it('leaves out text, with a note', async () => {
    const table = await parse('id,a,day,b\nx,1,2020-01-01,2\ny,3,,4');
    expect([...table.entries]).toEqual([1, 2, 3, 4]);
    expect(table.notes).toEqual([
      expect.stringContaining('left out 2 columns of text: columns "id", "day".'),
    ]);
  });

  it('says so when row names look like measurements', async () => {
    expect((await parse('a,b\n1.5,2,3\n4.5,5,6')).notes).toEqual([
      expect.stringContaining('taken as row names'),
    ]);
  });
});

describe('faults', () => {
  it.each([
    ['', 'd.csv: the file is empty'],
    [' \n\n', 'd.csv: the file is empty'],
    ['a,b\n', 'no rows of numbers below the header'],
    ['a,b\n1,2\n3\n', 'line 3: the row has 1 cell, but line 1 has 2'],
    ['a,b\n1,2,3\n4,5\n6,7', 'line 2: the row has 3 cells, but line 1 has 2'],
    [
      'a,b\n1,2\nNA,4',
      'line 3, column "a": "NA" is a missing value. Fill it in, or pass --missing drop-rows',
    ],
    ['a,b\n1,\n3,4', 'line 2, column "b": the cell is empty'],
    ['a,b\n1,NA\n3,NA', 'line 2, column "b": "NA" is a missing value'],
    ['a\n1\n\n2', 'line 3, column "a": the cell is empty'],
    ['1,NaN\n3,4', 'line 1, column 2: "NaN" is a missing value'],
    ['NA,x\n3,y', 'line 1, column 1: "NA" is a missing value'],
    ['1,Inf\n3,4', 'line 1, column 2: "Inf" is not a finite number'],
    ['a,b\n1,2\n3,1e999', '"1e999" is not a finite number'],
    ['a,b\n1,2\n3,0x10', '"0x10" is not a number'],
    ['a,b\n1,oops\n3,4', 'line 2, column "b": "oops" is not a number'],
    ['1,2o,3\n4,5,6', 'line 1, column 2: "2o" is not a number'],
    ['a,b\n5%,2\n6%,4', '"5%" is not a plain number'],
    ['a;b\n1,234;2\n3;4', '--decimal comma for 1.234, or --decimal point for 1234'],
    ['a;b\n1.234;2\n3;4', '--decimal point for 1.234, or --decimal comma for 1234'],
    ['a;b\n1.5;2.5\n3,5;4', 'line 3, column "a": "3,5" is written for a decimal comma'],
    ['a,b\n1,5,2,5\n3,5,4,5', 'line 2: the row has 4 cells, but line 1 has 2'],
    ['a\n1,5\n2,5', 'pass --separator semicolon'],
    ['1,2\n3,4,5\n6,7,8', 'line 2: the row has 3 cells'],
    ['a,b\nkg,cm\n1,2\n3,4', 'line 2: this is a second line of text'],
    ['a,b\n1,2\n#DIV/0!,4', "a spreadsheet's error"],
    ['a,b\n1,2\n3,4\nSource: a survey', 'remove it if it is a remark'],
    ['0,1,2,3,4\n1.5,2,3,4,5', 'Pass --header if they are names'],
    ['a,b,a\n1,2,3', 'columns 1 and 3 are both named "a"'],
    ['a,,c\n1,2,3', 'column 2 has no name'],
    ['a,b\n1,"2\n3,4', 'line 2: a quoted cell is not closed'],
    ['"a\nb",c\r\n\r\n1,2\r\n3,x', 'line 5, column "c"'],
    [`a,b\n${'1,2\n'.repeat(40)}3,x`, 'line 42, column "b"'],
  ])('%j', async (text, message) => {
    await expect(parse(text)).rejects.toThrow(DataError);
    await expect(parse(text)).rejects.toThrow(message);
  });

  it.each([
    [join(folder, 'absent.csv'), 'there is no such file'],
    [folder, 'this is a directory'],
    [write('junk', Buffer.from([1, 0, 200, 7])), 'the file is binary'],
    [write('cut', gzipSync(CLEAN).subarray(0, 20)), 'damaged or cut short'],
    [write('zip', 'PK\x03\x04 and no more'), 'no xlsx workbook'],
    [write('old', Buffer.from('d0cf11e0a1b11ae1', 'hex')), 'an old Excel workbook'],
    [
      write('mixed', Buffer.concat([Buffer.from('é,b\n1,'), Buffer.of(0xe9, 10)])),
      'line 2: the text is not valid UTF-8',
    ],
  ])('file %#', async (file, message) => {
    await expect(readTable(file)).rejects.toThrow(message);
  });
});

describe('a square matrix', () => {
  const square = async (text) => asSquare(await readTable(write('m.csv', text)));

  it.each([
    'a,b\n4,2\n2,3',
    ',a,b\na,4,2\nb,2,3',
    'a,b\na,4,2\nb,2,3',
    'name,a,b\na,4,2\nb,2,3',
    'a,4,2\nb,2,3',
    ',a,b\n0,4,2\n1,2,3',
    ',a,b\nb,2,3\na,4,2',
    ',a,b\nA,4,2\nB,2,3',
    'a,b,\n2,3,b\n4,2,a',
  ])('takes its names from %j', async (text) => {
    expect(await square(text)).toMatchObject({
      columnNames: ['a', 'b'],
      entries: Float64Array.of(4, 2, 2, 3),
      notes: [],
    });
  });

  it.each([
    ['1,2,3\n4,5,6', 'm.csv is not square: it has 2 rows and 3 columns'],
    ['0,1\n4,2\n2,3', 'pass --header'],
    [',a,b\nc,4,2\na,2,3', 'row 1 is named "c", but column 1 is named "a"'],
    ['a,4,2\na,2,3', 'rows 1 and 2 are both named "a"'],
  ])('refuses %j', async (text, message) => {
    await expect(square(text)).rejects.toThrow(message);
  });
});

it.skipIf(!hasShared)('reads every reference data set at its stated size', async () => {
  const sizes = {};
  for (const file of readdirSync(sharedPath('data'))) {
    const { rows, columns } = await readTable(sharedPath(`data/${file}`));
    sizes[file.split('.')[0]] = `${rows} x ${columns}`;
  }
  expect(sizes).toMatchObject({
    arcene: '100 x 10000',
    arrhythmia: '274 x 274',
    colon: '62 x 2000',
    communities: '101 x 101',
    leukemia: '72 x 7129',
    micromass: '571 x 1300',
    miniboone: '50 x 50',
    pitprops: '13 x 13',
    snp500: '423 x 423',
    wine: '178 x 13',
  });
});
