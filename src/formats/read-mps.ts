/** MPS, free or fixed, for linear problems with integer variables. */
import { constantOf } from '../problem/conic.js';
import type { Coefficients } from './draft.js';
import { LinearDraft } from './linear-draft.js';
import { restoreObjective } from './objective-comment.js';
import { FormatError, type Program, type Sense } from './program.js';
import { quoted, wordsOf, type Source } from './source.js';

const COMMENT = /^\*/;

const SECTIONS = ['NAME', 'OBJSENSE', 'OBJNAME', 'ROWS', 'LAZYCONS', 'COLUMNS', 'RHS', 'RANGES', 'BOUNDS'];

const UNSUPPORTED: [RegExp, string][] = [
  [/^(QUADOBJ|QMATRIX|QSECTION|QCMATRIX)$/, 'quadratic terms in MPS files'],
  [/^CSECTION$/, 'cones in MPS files'],
  [/^(SOS|SETS)$/, 'special ordered sets'],
  [/^INDICATORS$/, 'indicator constraints'],
  [/^(GENCONS|PWLOBJ|USERCUTS)$/, 'this extension of MPS'],
];

/** The lower and upper bound that each type sets. `value` is the number on the line. */
const BOUND_TYPES = new Map<string, { lower?: number | 'value'; upper?: number | 'value'; integer?: true }>([
  ['LO', { lower: 'value' }],
  ['UP', { upper: 'value' }],
  ['FX', { lower: 'value', upper: 'value' }],
  ['FR', { lower: -Infinity, upper: Infinity }],
  ['MI', { lower: -Infinity }],
  ['PL', { upper: Infinity }],
  ['BV', { lower: 0, upper: 1, integer: true }],
  ['LI', { lower: 'value', integer: true }],
  ['UI', { upper: 'value', integer: true }],
]);

/** The fields of fixed MPS start in columns 2, 5, 15, 25, 40 and 50. */
const FIXED_LINE = /^ (.{2}) (.{8}) {2}(.{8}) {2}(.{12}) {3}(.{8}) {2}(.{12})$/;

interface Row {
  readonly index: number;
  readonly type: string;
  /** The last line that bears on its limits. */
  line: number;
  rightSide?: number;
  range?: number;
}

/** The layouts differ only where a name holds a space, so fixed columns are tried once splitting at spaces fails. */
export function readMps(source: Source): Program {
  const readWith = (split: (text: string) => string[]): Program => {
    source.line = 0;
    return restoreObjective(new MpsReader(source, split).read(), source, '*');
  };
  try {
    return readWith(wordsOf);
  } catch (error) {
    const data = source.lines.filter((text) => /^\s+\S/.test(text));
    const hasSpacedName = data.some((text) => fixedFields(text).some((field) => field.includes(' ')));
    const isFixed = hasSpacedName && data.every((text) => fixedFields(text).length > 0);
    if (error instanceof FormatError && isFixed) return readWith(fixedFields);
    throw error;
  }
}

function fixedFields(text: string): string[] {
  const fields = FIXED_LINE.exec(text.trimEnd().padEnd(61))?.slice(1) ?? [];
  return fields.map((field) => field.trim()).filter(Boolean);
}

/** A range R stretches a row by |R| on its open side, and an equality on the side of R's sign. */
function limitsOf({ type, rightSide = 0, range }: Row): [number, number] {
  const width = Math.abs(range ?? (type === 'E' ? 0 : Infinity));
  const upwards = type === 'G' || (type === 'E' && (range ?? 0) > 0);
  if (width === Infinity) return upwards ? [rightSide, Infinity] : [-Infinity, rightSide];
  return upwards ? [rightSide, rightSide + width] : [rightSide - width, rightSide];
}

class MpsReader {
  private readonly draft: LinearDraft;
  private sense: Sense = 'minimize';
  private objectiveName?: string;
  private readonly rows = new Map<string, Row>();
  private readonly entries: Coefficients = [];
  private inIntegers = false;
  /** The name of the one vector in each of RHS, RANGES and BOUNDS. */
  private readonly vectors = new Map<string, string>();
  /** The line that set each column's bound. */
  private readonly boundLines = { lower: new Map<number, number>(), upper: new Map<number, number>() };

  constructor(
    private readonly source: Source,
    private readonly split: (text: string) => string[],
  ) {
    this.draft = new LinearDraft(source);
  }

  read(): Program {
    const { source } = this;
    let section = '';
    while (section !== 'ENDATA') {
      const text = source.next(COMMENT) ?? source.expected('ENDATA', undefined);
      if (/^\s/.test(text)) this.record(section, this.split(text));
      else section = this.heading(wordsOf(text));
    }
    const rest = source.next(COMMENT);
    if (rest !== undefined) source.expected('nothing after ENDATA', rest);
    this.settleBounds();
    return this.finish();
  }

  private heading([word, ...rest]: string[]): string {
    const section = word.toUpperCase();
    for (const [pattern, what] of UNSUPPORTED) {
      if (pattern.test(section)) this.source.unsupported(`${what} (${section})`);
    }
    if (section !== 'ENDATA' && !SECTIONS.includes(section)) {
      this.source.fail(
        `${quoted(word)} is not an MPS section. If this is a line of data, start it with a space.`,
      );
    }
    if (rest.length > 0 && section.startsWith('OBJ')) this.record(section, rest);
    else if (rest.length > 0 && section !== 'NAME') this.source.expected(`${section} alone`, rest.join(' '));
    return section;
  }

  private record(section: string, fields: string[]): void {
    const text = fields.join(' ');
    switch (section) {
      case 'OBJSENSE':
        if (!/^(MAX|MIN)(IMI[SZ]E)?$/i.test(text)) this.source.expected('MIN or MAX', text);
        this.sense = /^MAX/i.test(text) ? 'maximize' : 'minimize';
        return;
      case 'OBJNAME':
        this.objectiveName = text;
        return;
      case 'ROWS':
      case 'LAZYCONS':
        return this.addRow(fields);
      case 'COLUMNS':
        return fields[1] === "'MARKER'" ? this.marker(fields.slice(2).join(' ')) : this.addEntries(fields);
      case 'RHS':
      case 'RANGES':
        return this.addLimits(section, fields);
      case 'BOUNDS':
        return this.addBound(fields);
      default:
        this.source.expected('a section such as ROWS, at the start of the line', text);
    }
  }

  private addRow(fields: string[]): void {
    const [type, name] = [fields[0].toUpperCase(), fields[1]];
    if (fields.length !== 2 || !/^[NLGE]$/.test(type)) {
      this.source.expected('N, L, G or E, then a name', fields.join(' '));
    }
    this.source.limit('rows', this.rows.size + 1);
    if (this.rows.has(name)) this.source.fail(`the row ${quoted(name)} is declared twice. Rename one.`);
    this.rows.set(name, { index: this.entries.push(undefined) - 1, type, line: this.source.line });
    if (type === 'N') this.objectiveName ??= name;
  }

  private marker(kind: string): void {
    if (kind.startsWith("'SOS")) this.source.unsupported('special ordered sets (SOS)');
    const expected = this.inIntegers ? "'INTEND'" : "'INTORG'";
    if (kind !== expected) this.source.expected(expected, kind.replaceAll("'", ''));
    this.inIntegers = !this.inIntegers;
  }

  private addEntries([name, ...fields]: string[]): void {
    const column = this.draft.column(name);
    if (this.inIntegers) this.draft.integers.add(column);
    for (const [row, word] of this.pairs(fields)) {
      this.draft.put(this.entries, row.index, column, this.source.number(word));
    }
  }

  private addLimits(section: string, fields: string[]): void {
    const named = fields.length % 2 === 1;
    if (named) this.checkVector(section, fields[0]);
    const key = section === 'RHS' ? 'rightSide' : 'range';
    for (const [row, word] of this.pairs(fields.slice(named ? 1 : 0))) {
      if (row[key] !== undefined)
        this.source.fail(`this row already has a value in ${section}. Keep only one.`);
      if (row.type === 'N' && key === 'range')
        this.source.fail('an N row has no range. Make it an L, G or E row.');
      row[key] = row.type === 'N' ? this.source.number(word) : this.draft.limit(word);
      row.line = this.source.line;
    }
  }

  /** Rows with a value each. A `$` in the place of the second row starts a remark. */
  private pairs(fields: string[]): [Row, string][] {
    const count = fields[2]?.startsWith('$') && !this.rows.has(fields[2]) ? 2 : fields.length;
    if (count !== 2 && count !== 4) this.source.expected("'row value', once or twice", fields.join(' '));
    return (count === 2 ? [0] : [0, 2]).map((at) => [
      this.rows.get(fields[at]) ??
        this.source.fail(
          `the row ${quoted(fields[at])} is not declared. Add it to ROWS, or correct the name.`,
        ),
      fields[at + 1],
    ]);
  }

  private checkVector(section: string, name: string): void {
    if ((this.vectors.get(section) ?? name) !== name) {
      this.source.fail(`${quoted(name)} is a second vector in ${section}. Keep only the one to solve with.`);
    }
    this.vectors.set(section, name);
  }

  private addBound([word, ...fields]: string[]): void {
    const { source, draft } = this;
    if (/^S[CI]$/i.test(word)) source.unsupported(`semi-continuous variables (${word})`);
    const type = BOUND_TYPES.get(word.toUpperCase()) ?? source.expected('a type of bound such as UP', word);
    // The vector's name is optional, and some writers give a value to the types that need none.
    const hasValue = type.lower === 'value' || type.upper === 'value' || fields.length === 3;
    const names = hasValue ? fields.slice(0, -1) : fields;
    if (names.length < 1 || names.length > 2) {
      source.expected("'type vector column value'", [word, ...fields].join(' '));
    }
    if (names.length === 2) this.checkVector('BOUNDS', names[0]);
    const name = names[names.length - 1];
    const column =
      draft.columns.get(name) ??
      source.fail(`the column ${quoted(name)} is not declared. Add it to COLUMNS, or correct the name.`);
    const value = hasValue ? draft.limit(fields[names.length]) : 0;

    const [lower, upper] = (['lower', 'upper'] as const).map((side) => {
      const bound = type[side] === 'value' ? value : type[side];
      if (bound === undefined) return undefined;
      const earlier = this.boundLines[side].get(column);
      if (earlier !== undefined && bound !== draft[side][column]) {
        source.fail(`line ${earlier} gives ${quoted(name)} another ${side} bound. Keep only one.`);
      }
      this.boundLines[side].set(column, source.line);
      return bound;
    });
    draft.bound(column, lower, upper);
    if (type.integer) draft.integers.add(column);
  }

  private settleBounds(): void {
    const { draft } = this;
    const { lower, upper } = this.boundLines;
    // By the oldest convention, which HiGHS and GLPK keep, an integer column with no bounds is binary.
    for (const column of draft.integers)
      if (!lower.has(column) && !upper.has(column)) draft.bound(column, 0, 1);
    for (const [column, line] of upper) {
      if (draft.upper[column] >= 0 || lower.has(column)) continue;
      const cause = 'solvers disagree on whether a negative upper bound removes the lower bound of 0';
      this.source.fail(`${cause}. Give ${quoted(draft.names[column])} an MI or LO bound.`, line);
    }
  }

  private finish(): Program {
    const { source, draft, objectiveName } = this;
    if (objectiveName !== undefined && this.rows.get(objectiveName)?.type !== 'N') {
      source.fail(`OBJNAME gives ${quoted(objectiveName)}, which is not an N row. Add it to ROWS.`);
    }
    const functions = draft.rowsOf(this.entries);
    let objective = constantOf(0);
    for (const [name, row] of this.rows) {
      source.line = row.line;
      if (name === objectiveName) objective = { ...functions[row.index], constant: 0 - (row.rightSide ?? 0) };
      // Any other N row is free: it constrains nothing.
      else if (row.type !== 'N') draft.limitRow(name, functions[row.index], ...limitsOf(row));
    }
    return draft.finish(this.sense, objective);
  }
}
