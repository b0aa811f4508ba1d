/** The same observations and the same labelled matrix, saved in every form that is read. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../src/data/read-table.js';
import { asSquare } from '../../src/data/square.js';
import { scratchFolder, WINE } from '../support/cli.js';
import { npyOf, xlsxOf } from './writers.js';

const { write } = scratchFolder();
const [wineNames, ...wineRows] = readFileSync(WINE, 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split(','));
const wine = { names: wineNames, values: wineRows.map((row) => row.map(Number)), isMatrix: false };
const matrix = {
  names: ['größe', 'coût€', 'âge'],
  values: [
    [1250.5, -0.364, 12],
    [-0.364, 2000, 1.125],
    [12, 1.125, 3],
  ],
  isMatrix: true,
};

describe.each([
  ['wine', wine],
  ['a labelled matrix', matrix],
])('%s', (_, { names, values, isMatrix }) => {
  const labelled = (corner, labelAt) => [
    [...corner, ...names],
    ...values.map((row, at) => [labelAt(at), ...row]),
  ];
  const label = (at) => (isMatrix ? names[at] : `sample ${at}`);
  const rows = isMatrix ? labelled([''], label) : [names, ...values];
  const text = (separator = ',', number = String, table = rows) =>
    table
      .map(
        (row) => `${row.map((cell) => (typeof cell === 'number' ? number(cell) : cell)).join(separator)}\n`,
      )
      .join('');
  const local = (locale) => (value) => value.toLocaleString(locale, { maximumFractionDigits: 10 });
  const quoted = (table) => table.map((row) => row.map((cell) => `"${cell}"`));
  const margin = ','.repeat(rows[0].length - 1);
  const csv = text();
  const read = async (content, options = {}) => {
    // The name never tells the format.
    const table = await readTable(write('table.dat', content), { observations: !isMatrix, ...options });
    return isMatrix ? asSquare(table) : table;
  };

  it.each([
    ['commas', csv],
    ['semicolons', text(';')],
    ['tabs', text('\t')],
    ['pipes', text('|')],
    ['aligned by spaces', text('   ', (value) => String(value).padStart(9)).replaceAll('\n', ' \n')],
    ['a sep= line', `\ufeffsep=:\r\n${text(':')}`],
    ['decimal commas', text(';', (value) => String(value).replace('.', ','))],
    ['decimal commas and spaces', text(' ', (value) => String(value).replace('.', ','))],
    ['quoted decimal commas', text(',', (value) => `"${String(value).replace('.', ',')}"`)],
    ['thousands commas', text(',', (value) => `"${local('en-US')(value)}"`), /is read as \d{4}/],
    ['thousands points', text(';', local('de-DE')), /is read as \d{4}/],
    ['narrow no-break spaces', text(';', local('fr-FR'))],
    ['no-break spaces and Unicode minus', text('\t', local('sv-SE'))],
    ['apostrophes', text(';', local('de-CH'))],
    ['quotes after spaces', text(', ', String, quoted(rows))],
    ['a byte-order mark', `\ufeff${csv}`],
    ...['utf-16le', 'utf-16be'].flatMap((encoding) => [
      [encoding, iconv.encode(csv, encoding, { addBOM: true })],
      [`${encoding} without a mark`, iconv.encode(csv, encoding)],
    ]),
    [
      'windows-1252',
      iconv.encode(csv, 'windows-1252'),
      isMatrix ? /"größe" on line 1.*--encoding/ : undefined,
    ],
    ...['\r\n', '\r', '\r\r\n', `\n\n${margin}\n`].map((end) => [
      JSON.stringify(end),
      csv.replaceAll('\n', end),
    ]),
    ['empty columns at the end', csv.replaceAll('\n', ',,\n')],
    ['a title', `Survey of 2020\n\n${csv}`, /passed over 2 lines/],
    ['a title from a spreadsheet', `Survey${margin}\nRows,3${margin.slice(1)}\n${csv}`, /--skip 2/],
    ['a title with commas above semicolons', `Survey, 2020, final\n${text(';')}`, /--skip 1/],
    ['comments', `# made today, by a script\n# version 2\n${csv}`, /passed over 2 lines/],
    ["NumPy's header", `# ${text(' ', String, [names, ...values])}`],
    [
      "R's write.csv",
      text(
        ',',
        String,
        labelled(['""'], (at) => `"${label(at)}"`),
      ),
    ],
    [
      "R's write.table",
      text(
        ' ',
        String,
        labelled([], (at) => `"${label(at)}"`),
      ),
    ],
    ["pandas' index", text(',', String, labelled([''], String))],
    ["pandas' index, saved twice", text(',', String, labelled(['Unnamed: 0'], String))],
    ['gzip', gzipSync(csv)],
    ['gzip of UTF-16', gzipSync(iconv.encode(csv, 'utf-16le'))],
    ['xlsx', xlsxOf({ Data: rows })],
    ['xlsx with margins', xlsxOf({ Data: [[], ...rows.map((row) => [null, ...row])] })],
    [
      'xlsx with a cover',
      xlsxOf({ Cover: [['Year', 2020]], Empty: [], Data: rows }),
      /sheet "Data", and not "Cover"/,
    ],
  ])('%s', async (_, content, note = undefined) => {
    const table = await read(content);
    expect(table.columnNames).toEqual(names);
    expect([...table.entries]).toEqual(values.flat());
    expect(table.notes).toEqual(note ? [expect.stringMatching(note)] : []);
  });

  it('with features in rows', async () => {
    const turned = [
      ['gene', ...values.map((_, at) => label(at))],
      ...names.map((name, at) => [name, ...values.map((row) => row[at])]),
    ];
    const table = await read(text(',', String, turned), { transpose: true });
    expect(table).toMatchObject({ columnNames: names, entries: Float64Array.from(values.flat()), notes: [] });
  });

  it.each(['<f8', '>f8', '<f4', '>f4', '<i8', '>i8', '>i4', '<i2', '>u2', '|u1'])(
    'npy of %s',
    async (type) => {
      const stored = type.includes('f')
        ? values.map((row) => row.map(Math.fround))
        : values.map((row) => row.map((value) => value & 255));
      for (const fortran of [false, true]) {
        const table = await read(npyOf(stored, type, fortran));
        expect(table).toMatchObject({
          columns: names.length,
          entries: Float64Array.from(stored.flat()),
          notes: [],
        });
      }
    },
  );
});
