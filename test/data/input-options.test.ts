import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../src/data/read-table.js';
import { asSquare } from '../../src/data/square.js';
import { tableFromRows } from '../../src/data/table.js';
import { scratchFolder } from '../support/cli.js';
import { npyOf, xlsxOf } from './writers.js';

const { write } = scratchFolder();
const read = (content, options = {}) => readTable(write('d', content), { observations: true, ...options });

describe('options', () => {
  const MESSY = 'id,a,b,b,c\nx,1,5%,,2.5\ny,3,7,"1,5",4\n';
  it.each([
    [MESSY, { columns: ['c,a'] }, [1, 2.5, 3, 4]],
    [MESSY, { columns: ['2..5'], drop: ['b'] }, [1, 2.5, 3, 4]],
    [MESSY, { drop: [3, '4'] }, [1, 2.5, 3, 4]],
    ['a;b\n1,234;2', { decimal: 'comma' }, [1.234, 2]],
    ['a;b\n1,234;2', { decimal: '.' }, [1234, 2]],
    ['a;b\n1,234;2,5', { columns: ['a'] }, [1.234]],
    ['name\tv\nSmith, J, 1, 2\t1\nDoe, K, 3, 4\t2', {}, [1, 2]],
    ['a:b\n1:2', { separator: ':' }, [1, 2]],
    ['a\n1,5\n2,5', { separator: 'semicolon' }, [1.5, 2.5]],
    ['"open\n7,8\na,b\n1,2', { skip: 2 }, [1, 2]],
    [',0,1\n0,5,6\n1,7,8', {}, [5, 6, 7, 8]],
    ['a,note\n1,"x,\n""y"""\n2,z', {}, [1, 2]],
    ['gene,about,s,t\nclass,,ill,well\ng,kinase,1,2\nh,,3,4', { transpose: true }, [1, 3, 2, 4]],
    ['gene,s,t,u\ng,1,NA,2\nh,3,9,4', { transpose: true, missing: 'drop-rows' }, [1, 3, 2, 4]],
    [
      xlsxOf({
        A: [[1], [2]],
        B: [
          ['a', 'day'],
          [3, new Date(0)],
        ],
      }),
      { sheet: 'B' },
      [3],
    ],
    [xlsxOf({ A: [[1], [2]], B: [[3]] }), { sheet: '2' }, [3]],
    [
      npyOf([
        [1, 2, 3],
        [NaN, 5, 6],
        [7, NaN, 9],
      ]),
      { drop: [2], missing: 'drop-rows' },
      [1, 3, 7, 9],
    ],
  ])('case %#', async (content, options, entries) => {
    expect([...(await read(content, options)).entries]).toEqual(entries);
  });

  it.each([
    [MESSY, { columns: ['z'] }, 'has no column "z". It has columns "id", "a"'],
    [MESSY, { drop: ['4..9'] }, 'has 5 columns, so 4..9 is not among them'],
    [MESSY, { drop: ['1..5'] }, 'leave no column'],
    ['a\tb\n1.234\t2,5', { columns: ['a'] }, 'or a thousands separator'],
    [MESSY, { encoding: 'klingon' }, 'not an encoding'],
    [MESSY, { skip: 9 }, 'nothing is left after --skip 9'],
    ['a;b\n1.5;2', { decimal: ',' }, 'but --decimal gives a comma'],
    ['a,b\n1,\n,2', { missing: 'drop-rows' }, 'none is left'],
    ['a,b\n1,\n3,2', { missing: 'drop-rows', observations: false }, 'a matrix needs every entry'],
    ['a,b\n1,x\n3,2', { missing: 'drop-rows' }, 'line 2, column "b": "x" is not a number'],
    [xlsxOf({ A: [[1]] }), { sheet: 'B' }, 'has no sheet "B". It has "A"'],
    [xlsxOf({ A: [['a', 'b'], [1, 2], [], [3, '#DIV/0!']] }), {}, 'line 4, column "b"'],
    [npyOf([[1, 2]]).subarray(0, 136), {}, 'cut short'],
  ])('fault %#', async (content, options, message) => {
    await expect(read(content, options)).rejects.toThrow(message);
  });

  it('notes points that may group thousands, among whole numbers', async () => {
    expect((await read('a\tb\n1.065\t2\n987\t3')).notes).toEqual([
      expect.stringContaining('--decimal comma'),
    ]);
  });

  it('narrows a labelled matrix both ways', async () => {
    const table = await read(',a,b,c\na,1,2,3\nb,2,4,5\nc,3,5,6', { drop: ['b'], observations: false });
    expect([...asSquare(table).entries]).toEqual([1, 3, 3, 6]);
  });

  it('reads a named code page', async () => {
    const table = await read(iconv.encode('вес,рост\n1,2', 'cp1251'), { encoding: 'windows-1251' });
    expect(table).toMatchObject({ columnNames: ['вес', 'рост'], notes: [] });
  });

  it('remembers which rows it kept and dropped', async () => {
    expect(await read(',a,b\nx,1,2\n\ny,NA,3\nz,4,5', { missing: 'drop-rows' })).toMatchObject({
      rowNames: ['x', 'z'],
      rowNumbers: [1, 3],
      droppedRows: [{ number: 2, name: 'y' }],
      notes: [expect.stringContaining('1 of 3 rows for missing values. The first is at line 4, column "a"')],
    });
  });

  it('applies to arrays, and leaves them unchanged', () => {
    const rows = Object.freeze(
      [
        ['x', 1, 2],
        ['y', null, 3],
        ['z', 4, 5],
      ].map(Object.freeze),
    );
    const table = tableFromRows(rows, ['id', 'a', 'b'], 'the data', { drop: ['id'], missing: 'drop-rows' });
    expect(table).toMatchObject({ entries: Float64Array.of(1, 2, 4, 5), rowNumbers: [1, 3] });
  });
});

describe('a file of many chunks', () => {
  const count = 60_000;
  const rows = Array.from({ length: count }, (_, row) => `"é€\r\n${row}";${row};1,25\r\n`).join('');
  const text = `id;a;b\r\n${rows}`;

  it.each([
    ['UTF-8', text],
    ['UTF-16', iconv.encode(text, 'utf-16be')],
    ['gzip', gzipSync(text)],
  ])('is whole across their edges, in %s', async (_, content) => {
    const { entries, rowNames } = await read(content);
    expect(entries.length).toBe(2 * count);
    expect(rowNames.every((name, row) => name === `é€\n${row}` && entries[2 * row] === row)).toBe(true);
  });

  it('counts its lines', async () => {
    await expect(read(`${text}x;oops;1`)).rejects.toThrow(`line ${2 * count + 2}, column "a"`);
  });

  it('lets its last line settle the decimal mark and the encoding', async () => {
    const table = await read(Buffer.from(`id;a\n${'x;1.234\n'.repeat(count)}\xe9;0,5`, 'latin1'));
    expect([table.entries[0], table.entries.at(-1), table.rowNames.at(-1)]).toEqual([1234, 0.5, 'é']);
  });

  it('stops when told to', async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    await expect(read(text, { signal: controller.signal })).rejects.toThrow('the reading was stopped');
  });
});
