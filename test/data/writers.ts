/** Binary files as other programs write them. */
import { strToU8, zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function cellXml(cell, place) {
  if (cell === null) return '';
  if (typeof cell === 'number') return `<c r="${place}"><v>${cell}</v></c>`;
  if (cell instanceof Date) return `<c r="${place}" t="d"><v>${cell.toISOString()}</v></c>`;
  if (cell.startsWith('#')) return `<c r="${place}" t="e"><v>${cell}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

/** Rows by sheet name, up to 26 columns wide. */
export function xlsxOf(sheets: Record<string, unknown[][]>) {
  const names = Object.keys(sheets);
  const list = names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const links = names.map(
    (_, at) => `<Relationship Id="r${at}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${at}.xml"/>`,
  );
  const files = {
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${list.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
  };
  names.forEach((name, at) => {
    const rows = sheets[name].map((cells, row) => {
      const xml = cells.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${row + 1}`));
      return `<row r="${row + 1}">${xml.join('')}</row>`;
    });
    files[`xl/worksheets/sheet${at}.xml`] =
      `<worksheet xmlns="${MAIN}"><sheetData>${rows.join('')}</sheetData></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])));
}

const SETTERS = {
  f8: 'Float64',
  f4: 'Float32',
  i8: 'BigInt64',
  i4: 'Int32',
  i2: 'Int16',
  u2: 'Uint16',
  u1: 'Uint8',
};

/** `type` is NumPy's, such as `>f8`. */
export function npyOf(rows: number[][], type = '<f8', fortran = false) {
  const values = fortran ? rows[0].flatMap((_, column) => rows.map((row) => row[column])) : rows.flat();
  const size = Number(type[2]);
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, at) =>
    view[`set${SETTERS[type.slice(1)]}`](
      at * size,
      type.endsWith('i8') ? BigInt(value) : value,
      type[0] !== '>',
    ),
  );
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${rows.length}, ${rows[0].length}), }`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0\x76\0${header.padEnd(117)}\n`, 'latin1'),
    Buffer.from(view.buffer),
  ]);
}
